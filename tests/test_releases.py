"""A program that was written against a release keeps working, and its files still open."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import simcore
from tests.commands import railcast
from tests.releases import RELEASES, interface, lacking, script

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


@pytest.fixture
def _among_its_files(release, tmp_path, monkeypatch):
    shutil.unpack_archive(release / "scenarios.zip", tmp_path)
    shutil.unpack_archive(release / "results.zip", tmp_path / "released")
    monkeypatch.chdir(tmp_path)


def lost(release, part):
    return lacking(release, part.__name__, part())


def test_every_command_and_flag_is_still_there(release):
    assert lost(release, interface.commands) == []


def test_every_python_name_and_argument_is_still_there(release):
    assert lost(release, interface.python_names) == []


def test_every_setting_and_edit_is_still_read(release):
    assert lost(release, interface.scenario_keys) == []


@pytest.mark.long
@pytest.mark.usefixtures("_among_its_files")
def test_a_script_still_gets_every_status_attribute_file_column_and_key(release):
    parts = script.with_commands, script.with_python, script.with_a_federation, script.result_files
    assert [line for part in parts for line in lost(release, part)] == []


@pytest.mark.usefixtures("_among_its_files")
@pytest.mark.parametrize("name", script.SCENARIOS)
def test_its_scenarios_still_give_its_stop_visits(name):
    simcore.run(simcore.load_scenario(name), deterministic=True, out="out")
    now, then = (
        pl.read_csv(f"{each}/stop_visits.csv") for each in ("out", f"released/fixed/{name}")
    )
    assert_frame_equal(now.select(then.columns), then, rel_tol=0, abs_tol=0.02)


@pytest.mark.usefixtures("_among_its_files")
def test_its_observed_days_still_give_each_of_its_kpis():
    railcast("observe", "town", "observed.csv", "--out", "out")
    now, then = (pl.read_csv(f"{each}/kpis.csv") for each in ("out", "released/observe"))
    keys = then.select("line", "stop", "kpi")
    assert_frame_equal(keys.join(now, keys.columns, "left", maintain_order="left"), then)


@pytest.mark.usefixtures("_among_its_files")
def test_advice_for_a_scenario_that_varies_keeps_its_default_count():
    railcast("advise", "town", "--out", "out")
    assert json.loads(Path("out/summary.json").read_text())["replications"] == 20


@pytest.mark.usefixtures("_among_its_files")
@pytest.mark.parametrize("study", ["calibrate", "advise"])
def test_the_scenarios_that_its_studies_wrote_still_run(study):
    summary = simcore.run(
        simcore.load_scenario(f"released/{study}/scenario"), replications=1
    ).summary
    assert summary["trips"] == summary["completed"] == 12


@pytest.mark.long
@pytest.mark.usefixtures("_among_its_files")
def test_an_fmu_that_it_exported_still_runs(release):
    simcore.export_fmu(simcore.load_scenario("tunnel"), "today.fmu")
    for archive in ("today.fmu", release / "fmu.zip"):  # today's gives only PythonFMU's files
        shutil.unpack_archive(archive, "fmu", "zip")
    program = "import fmpy, os; print(fmpy.simulate_fmu(os.path.abspath('fmu'))[-1]['completed'])"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "12\n"), done.stderr
