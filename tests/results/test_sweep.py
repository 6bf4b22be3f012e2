"""`railcast sweep`."""

import polars as pl
import pytest
from pytest import approx

import simcore
from simcore.experiments import kept
from tests.building import full_ring, kinematic_time, kpi, straight_line
from tests.commands import complaint, railcast
from tests.streets import high_street


@pytest.fixture
def line(tmp_path):
    """Its own edit makes each halt at B last 25 s."""
    plan = straight_line(2000, A=100, B=900, C=1700).trip("T", "ABC")
    plan.texts["edits.toml"] = '[[edit]]\nkind = "halting"\nstop = "B"\nvalue = 5'
    return plan.write(tmp_path / "line")


def test_each_value_is_laid_over_the_scenarios_own_edits(line, tmp_path):
    edit = ["halting", "stop=B", "--vary", "value=-10 to 10 by 10"]
    assert railcast("sweep", line, *edit, "--deterministic", "--out", tmp_path).exit_code == 0
    rows = pl.read_csv(tmp_path / "sweep.csv").filter(line="*", kpi="running_time")
    base = 2 * kinematic_time(800) + 25
    assert rows["base"].to_list() == approx([base] * 3, abs=0.01)
    assert rows["mean"].to_list() == approx([base - 10, base, base + 10], abs=0.01)
    assert rows["verdict"].to_list() == ["better", "no clear change", "worse"]
    assert "Best of these: Halts at B take 10 s less" in (tmp_path / "report.html").read_text()


def test_the_base_runs_once_and_gives_what_a_comparison_of_its_own_would(line, monkeypatch):
    (line / "halting.csv").write_text("stop,distribution,mean,sd\n*,lognormal,20,9")
    (line / "disruptions.csv").write_text(
        "disruption,start,end,from_stop,to_stop\nclosure,8:00,8:02,B,C"
    )
    simulated, replicate = [], kept.replicate
    monkeypatch.setattr(
        kept, "replicate", lambda *args, **how: simulated.append(args[2]) or replicate(*args, **how)
    )
    edit, out = ["halting", "--vary", "value=5,10,20"], line.parent / "out"
    assert railcast("sweep", line, *edit, "--replications", 4, "--out", out).exit_code == 0
    assert sorted(simulated) == [1, 2, 3, 4]
    assert {file.name for file in out.iterdir()} == {"sweep.csv", "summary.json", "report.html"}
    base = simcore.load_scenario(line)
    alone = simcore.compare(
        base, base.with_edits([{"kind": "halting", "value": 20}]), replications=4
    )
    last = pl.read_csv(out / "sweep.csv").filter(value=20, line="*", kpi="running_time")
    assert last["base"].item() == approx(kpi(alone.base, "running_time"), abs=1e-3)
    assert last["mean"].item() == approx(kpi(alone.variant, "running_time"), abs=1e-3)


def test_a_value_that_fails_does_not_stop_the_others(tmp_path):
    plan = full_ring()
    plan.texts["edits.toml"] = '[[edit]]\nkind = "vehicle"\nvehicle_type = "t"\nlength = 10'
    command = ["sweep", plan.write(tmp_path / "ring"), "setting", "key=operation.gap"]
    result = railcast(*command, "--vary", "value=4,24.557519,3", "--out", tmp_path)
    assert (result.exit_code, result.stderr.count("Deadlock")) == (0, 1)
    assert pl.read_csv(tmp_path / "sweep.csv")["value"].unique().sort().to_list() == [3, 4]


def test_roads_are_swept_too(tmp_path):
    for name, content in high_street().items():
        (tmp_path / name).write_bytes(content)
    edit, out = ["road_demand", "--vary", "percent=-50,0"], tmp_path / "out"
    assert railcast("sweep", tmp_path, *edit, "--replications", 3, "--out", out).exit_code == 0
    halved, same = pl.read_csv(out / "sweep.csv").filter(kpi="flow").rows(named=True)
    assert (halved["mean"] / halved["base"], same["difference"]) == (approx(0.5, abs=0.1), 0)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("halting --vary value=few", "neither a list"),
        ("halting --vary value=5,5", "from 2 to 25"),
        ("halting B --vary value=1,2", '"B" has no "="'),
        ("halting --vary seconds=1,2", '"seconds" is not one of its keys'),
        ("halts --vary value=1,2", 'the kind "halts" is not known'),
        ("halting stop=Z --vary value=1,2", 'stop "Z" is not in the timetable'),
        ("setting key=kpi.late --vary value=1,2 --set kpi.late=3", "would outrank"),
    ],
)
def test_a_wrong_edit_is_explained_and_writes_nothing(line, tmp_path, words, message):
    result = railcast("sweep", line, *words.split(), "--out", tmp_path / "out")
    assert (result.exit_code, (tmp_path / "out").exists()) == (2, False)
    assert message in complaint(result)
