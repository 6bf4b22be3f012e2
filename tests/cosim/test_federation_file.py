"""What is said about a federation before it starts."""

import sys

import pytest
from typer.testing import CliRunner

import simcore
from railcast.cli import app
from simcore.studies.federating import load_federation
from tests.fmus import example


@pytest.fixture
def folder(tmp_path):
    for name, content in example().items():
        (tmp_path / name).write_bytes(content)
    return tmp_path


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"junction.fmu"', '"other.fmu"', 'in federate 1, there is no FMU "other.fmu"'),
        ('"junction.fmu"', '"halting.csv"', "halting.csv is no readable FMU"),
        ('broker = "supplier"', 'brocker = "a"', 'Did you mean "broker"?'),
        ('from = "controller.green"', 'from = "controller.gren"', 'Did you mean "green"?'),
        ('from = "controller.green"', 'from = "controler.green"', 'no federate "controler"'),
        ('from = "controller.green"', 'from = "controller.cycle"', "is not an output"),
        ('to = "network.light.side.green"', 'to = "network.light.sid.green"', "light.side.green"),
        ('kind = "masquerade"', 'kind = "theft"', 'in fault 6, kind = "theft" should be'),
        ('at = "08:04:30"', 'at = "soon"', "is not a clock time"),
        ('to = "08:06:45"', 'to = "08:00"', "in fault 5, to is not after from."),
        ("chance = 0.01", "chance = 7", "less than or equal to 1"),
        ('kpi = "completed"\n', 'kpi = "complete"\n', 'Did you mean "completed"?'),
        ('kpi = "completed"\n', 'kpi = "denied"\n', "the scenario has no demand"),
        ("guarded = false", 'guarded = "no"', 'in case 1, "no" is no value for controller.guarded'),
        ("guarded = false", "guarded = [1]", "should be true, false, a number or text"),
        ("length = 170", "length = ", "not valid TOML"),
    ],
)
def test_a_slip_is_an_error_on_its_row(folder, old, new, words):
    text = example()["federation.toml"].decode()
    (folder / "federation.toml").write_text(text.replace(old, new, 1))
    with pytest.raises(simcore.ScenarioError) as raised:
        load_federation(folder, None)
    (finding,) = raised.value.findings
    assert words in finding.message
    assert (finding.file, finding.row) == (
        "federation.toml",
        text[: text.index(old)].count("\n") + 1,
    )


def test_all_that_does_not_fit_is_said_at_once(folder):
    text = example()["federation.toml"].decode().replace("x = -160\ny = 0", "x = -160\ny = 99")
    (folder / "federation.toml").write_text(
        text.replace('"controller.green"', '"controller.green_until"')
    )
    with pytest.raises(
        simcore.ScenarioError, match=r"(?s)from any track.*does not fit the boolean"
    ):
        load_federation(folder, None)


def test_an_empty_file_is_an_error(folder):
    (folder / "federation.toml").write_text("")
    with pytest.raises(simcore.ScenarioError, match=r"federation\.toml, row 1: .*federate"):
        load_federation(folder, None)


def test_a_missing_extra_gives_the_install_command(folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "helics", None)
    result = CliRunner().invoke(app, ["federate", str(folder), "--out", str(folder / "out")])
    assert result.exit_code == 2
    assert "needs helics" in result.stderr
    assert "pip install 'railcast[cosim]'" in result.stderr


def test_the_example_passes_with_all_seven_faults_and_its_page_draws(tmp_path, page):
    for _ in range(2):  # the second time finds the same files
        simcore.write_example("federation", tmp_path / "example")
    assert simcore.load_scenario(tmp_path / "example").findings == ()
    result = simcore.federate(tmp_path / "example", out=tmp_path / "out")
    assert result.has_passed
    assert len(result.cases[0].summary()["faults"]) == 7
    page.goto((tmp_path / "out" / "federation.html").as_uri())
    assert page.inner_text("h1") == "3 of 3 cases passed."
    page.get_by_text("Masquerade (1)").wait_for()
