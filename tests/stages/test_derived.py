"""What is derived from a scenario is kept with it, and never handed to another."""

from dataclasses import replace
from decimal import Decimal

import pytest

import simcore
from simcore.cache import entries
from simcore.kpis.schedule import Schedule
from simcore.results import template_cache, templating
from simcore.scenario import intervals
from tests.building import EIGHT, straight_line
from tests.stages.test_cache import example, never

FILES = ("kpis.csv", "stop_visits.csv", "report.html")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """For stages and templates. The engine stays where it is, or it would be compiled again."""
    (folder := tmp_path / "cache").mkdir()
    monkeypatch.setattr(entries, "_folder", lambda: folder)
    monkeypatch.setattr(template_cache, "engine_folder", lambda: folder)
    return folder


@pytest.mark.parametrize("name", ["tunnel", "station"])
def test_a_second_run_derives_nothing_and_writes_the_same(name, tmp_path, monkeypatch):
    simcore.run(example(name, tmp_path), replications=1, out=tmp_path / "first")
    monkeypatch.setattr(intervals, "_Survey", never)
    monkeypatch.setattr(Schedule, "of_trips", never)
    simcore.run(simcore.load_scenario(tmp_path / name), replications=1, out=tmp_path / "second")
    for file in FILES:
        assert (tmp_path / "second" / file).read_bytes() == (tmp_path / "first" / file).read_bytes()


def test_variants_trials_and_other_files_have_their_own_schedule():
    base = straight_line().trip("a", "AB").load()
    assert Schedule.of(base).departures[0] == EIGHT
    trip = base.day.timetable.trips[0]
    later = replace(trip, arrivals=trip.arrivals + 60, departures=trip.departures + 60)
    others = (
        base.with_edits([{"kind": "shift", "line": trip.line, "minutes": 1}]),
        base.replanned(base.inputs, [later]),
        straight_line().trip("a", "AB", EIGHT + 60).load(),
    )
    assert [Schedule.of(each).departures[0] for each in others] == [EIGHT + 60] * 3


def test_other_settings_have_their_own_schedule(tmp_path):
    files = straight_line().trip("a", "AB").trip("b", "AB", EIGHT + 3600).write(tmp_path / "plan")
    for settings, trips in (({}, ["a", "b"]), ({"timetable.from": "08:30"}, ["b"])):
        assert Schedule.of(simcore.load_scenario(files, settings)).trip_names == trips


def test_a_variant_adds_nothing_to_the_disk_by_being_run(folder):
    variant = straight_line().trip("a", "AB").load().with_edits([])
    before = {*folder.glob("*.stage")}
    simcore.run(variant, replications=1)
    assert {*folder.glob("*.stage")} == before


def test_a_setting_that_has_no_digest_still_runs(tmp_path):
    files = straight_line().trip("a", "AB").write(tmp_path / "plan")
    assert Schedule.of(simcore.load_scenario(files, {"kpi.late": Decimal(90)})).trip_names == ["a"]


def test_a_template_is_compiled_once_unless_its_file_is_damaged(folder, monkeypatch):
    def load():
        return templating._templates.overlay(cache_size=0).get_template("macros.html")

    load()
    (kept,) = folder.glob("*.template")
    kept.write_bytes(kept.read_bytes()[:-9])
    names = dir(load().module)
    monkeypatch.setattr(type(templating._templates), "compile", never)
    assert dir(load().module) == names
