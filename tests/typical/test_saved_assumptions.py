"""Assumptions as ordinary tables."""

import pytest

import simcore
from simcore.results.footing import Footing
from tests.commands import railcast
from tests.maps import ORIGIN, draft_of
from tests.typical.avenue import SIGNALS, Avenue, days

TABLES = {"halting.csv", "entry_delays.csv", "running.csv", "lights.csv", "platforms.csv"}
OWN = {
    "nothing": {},
    "tables": {
        "halting.csv": ["stop;distribution;mean;sd", "B;normal;30,5;4"],
        "running.csv": ["from_stop,to_stop,mean", "B,C,0.8"],
        "entry_delays.csv": ["probability,distribution,mean,period", "1,constant,9,08:00-08:30"],
        "lights.csv": ["light,x,y,cycle,green", f"=Own,{ORIGIN.real + 1000},{ORIGIN.imag},60,30"],
        "scenario.toml": ["[operation]", 'assume = "typical"', "speed_ratio = {mean = 0.9}"],
    },
    "edits": {"edits.toml": ["[[edit]]", 'kind = "halting"', 'change = "add"', "value = 10"]},
}


def furnished():
    avenue = Avenue().every(600, (90, 90, 90)).tagged(400, **SIGNALS)
    avenue.map.way(660 - 2j, 740 - 2j, railway="platform")
    return avenue


@pytest.mark.parametrize("own", OWN)
def test_a_scenario_runs_the_same_with_its_assumptions_saved(own):
    avenue = furnished()
    for name, rows in OWN[own].items():
        avenue.file(name, *rows)
    assumed = avenue.load()
    files = assumed.recipe_with({}).files
    stated = draft_of(files).finish()
    assert files.keys() >= TABLES
    assert not stated.inputs.is_typical
    assert not [each for each in stated.findings if each.severity != "info"]
    assert (days(stated, 3) == days(assumed, 3)).all()


def test_saving_them_lifts_no_doubt_until_the_planner_vouches_for_the_tables():
    def judged(scenario):
        return simcore.run(scenario, replications=2).summary["trust"]

    tight = Avenue().every(600, (150, 5, 5)).load()
    files = tight.recipe_with({}).files
    saved = draft_of(files).finish()
    assert judged(saved) == judged(tight)
    assert judged(saved)["level"] == "doubtful"
    assert "began as typical assumptions" in Footing.of(saved, 2).caveat
    vouched = draft_of(files, operation__tables_are_assumed=False).finish()
    assert judged(vouched)["level"] == "sound"


def test_the_command_line_saves_them_to_another_folder(tmp_path):
    given, saved = furnished().write(tmp_path / "given"), tmp_path / "saved"
    assert railcast("inspect", given, "--save-assumptions", saved).exit_code == 0
    assert {file.name for file in saved.iterdir()} >= TABLES
    assert "own folder" in railcast("inspect", given, "--save-assumptions", given).stderr
    again = railcast("inspect", saved, "--save-assumptions", tmp_path / "again")
    assert again.exit_code == 2
    assert "no typical assumptions" in again.stderr


def test_advised_running_times_are_not_taken_up_by_new_hold_ups(tmp_path):
    given = furnished().load()
    simcore.advise(given, replications=2, out=tmp_path)
    advised = simcore.load_scenario(tmp_path / "scenario")
    assert advised.inputs.running.values == given.inputs.running.values


def test_a_comparison_says_when_other_hold_ups_hide_a_change_of_running_times():
    def caveat(variant):
        return simcore.compare(furnished().load(), variant.load(), replications=2).footing.caveat

    assert "Save the base’s assumptions" in caveat(Avenue().every(600, (80, 80, 80)))
    edited = furnished().file("edits.toml", *OWN["edits"]["edits.toml"])
    assert "hold-ups" not in caveat(edited)
