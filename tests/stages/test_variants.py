"""Changing a scenario in memory, and saving it."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from pytest import approx

import simcore
from simcore.cache.stages import StageCache
from simcore.clock import format_clock
from simcore.findings import Findings
from simcore.inputs.parsing import parse
from simcore.inputs.validating import validate
from tests.building import EIGHT, HALTING, kinematic_time, straight_line
from tests.layers import STOPS, TRACK, shapefile, timetable
from tests.maps import CRS, Feed, Map, draft_of
from tests.stages.arrays import differences
from tests.typical.avenue import Avenue, days

SHIFT = {"kind": "shift", "line": "4", "minutes": 2}
TIMES = pl.col("arrival", "departure")


def two_lines():
    plan = straight_line().trip("a", "AB", step=90).trip("b", "AB", EIGHT + 600, 90, line="4")
    return plan.table("halting", HALTING, "*,*,constant,0,,,")


def starts(scenario):
    visits = simcore.run(scenario, deterministic=True).visits
    return dict(visits.filter(stop="A").select("trip", "departure").iter_rows())


def errors(change):
    with pytest.raises(simcore.ScenarioError) as refusal:
        change()
    return str(refusal.value)


def test_a_shifted_line_leaves_later_and_the_base_stays_as_it_was():
    base = two_lines().load()
    assert starts(base.with_edits([SHIFT])) == {"a": EIGHT, "b": EIGHT + 720}
    assert starts(base.with_edits([SHIFT]).with_edits([SHIFT]))["b"] == EIGHT + 840
    assert starts(base) == {"a": EIGHT, "b": EIGHT + 600}


def test_the_timetable_has_the_columns_of_the_table_and_the_edits():
    frame = two_lines().load().with_edits([SHIFT]).timetable
    assert frame.row(3, named=True) == {
        **{"trip": "b", "line": "4", "route": "AB", "stop": "B"},
        **{"arrival": EIGHT + 810, "departure": EIGHT + 810},
        **{"block": "", "vehicle_type": "", "timing_point": False},
    }


def test_a_new_timetable_takes_in_a_shift_and_keeps_other_edits():
    slow = {"kind": "speed_limit", "from_stop": "A", "to_stop": "B", "kmh": 18}
    variant = two_lines().load().with_edits([SHIFT, slow])
    later = variant.with_timetable(variant.timetable.filter(line="4").with_columns(TIMES + 0.25))
    visits = simcore.run(later, deterministic=True).visits
    assert visits["departure"][0] == EIGHT + 720.25
    assert visits["arrival"][1] - visits["departure"][0] == approx(kinematic_time(800, 5), abs=0.01)


def test_all_trips_of_a_new_timetable_run_whatever_was_selected():
    base = two_lines().set(timetable__to="08:05", timetable__lines="1").load()
    moved = base.timetable.with_columns(TIMES + 3600, line=pl.lit("9"))
    assert starts(base.with_timetable(moved)) == {"a": EIGHT + 3600}


def test_an_edit_of_a_setting_outranks_what_was_set_on_loading():
    base = two_lines().set(operation__hold="first", operation__gap=7).load()
    variant = base.with_edits([{"kind": "setting", "key": "operation.hold", "value": "all"}])
    assert (variant.inputs.settings.operation.hold, variant.model.gap) == ("all", 7)


def test_every_wrong_edit_is_named():
    base = two_lines().load()
    wrong = [{"kind": "shift", "line": "4"}, SHIFT, "shift"]
    assert errors(lambda: base.with_edits(wrong)).splitlines() == [
        "edit 1: minutes is missing.",
        'edit 3: "shift" has no keys. Write it like {"kind": "shift", ...}.',
    ]
    assert 'line "5" is not in the' in errors(lambda: base.with_edits([SHIFT | {"line": 5}]))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda f: f.drop("stop"), '"stop"'),
        (lambda f: f.clear(), "there are no trips"),
        (lambda f: f.with_columns(pl.col("stop").replace("B", "Q")), 'row 3: stop "Q" is not in'),
        (lambda f: f.with_columns(TIMES.reverse()), "before it leaves the stop before"),
        (lambda f: f.with_columns(TIMES - 86_400), "row 2: arrival"),
        (lambda f: f.with_columns(TIMES * float("nan")), "row 2"),
    ],
)
def test_a_wrong_timetable_is_refused_with_its_row(change, message):
    base = two_lines().load()
    assert message in errors(lambda: base.with_timetable(change(base.timetable)))


def test_names_stay_as_they_are_and_are_no_formulas_when_saved(tmp_path):
    base, names = two_lines().load(), {"a": "=1+1", "b": 'Łódź, "007"'}
    base.with_timetable(base.timetable.with_columns(pl.col("trip").replace(names))).save(tmp_path)
    assert "'=1+1" in (tmp_path / "timetable.csv").read_text("utf-8")
    assert [*starts(simcore.load_scenario(tmp_path))] == [*names.values()]


def test_a_saved_variant_has_its_edits_and_what_was_set_on_loading(tmp_path):
    variant = two_lines().set(operation__gap=7, timetable__lines="4").load().with_edits([SHIFT])
    variant.save(tmp_path / "new" / "variant")
    saved = simcore.load_scenario(tmp_path / "new" / "variant")
    assert (starts(saved), saved.model.gap) == ({"b": EIGHT + 720}, 7)


def test_shapefiles_of_one_name_in_two_folders_are_both_saved(tmp_path):
    files = timetable("AB")
    for folder, layer in (("track", TRACK), ("stops", STOPS)):
        files |= {f"{folder}/{n}": c for n, c in shapefile(tmp_path, "a", layer, CRS).items()}
    scenario = draft_of(files).finish()
    scenario.save(tmp_path / "saved")
    assert differences(simcore.load_scenario(tmp_path / "saved"), scenario) == []


def test_saving_overwrites_only_what_it_wrote_itself(tmp_path):
    source = two_lines().write(tmp_path / "source")
    base, before = simcore.load_scenario(source), (source / "timetable.csv").read_bytes()
    fewer = base.with_timetable(base.timetable.filter(line="1"))
    base.save(source)  # which changes nothing
    with pytest.raises(simcore.RailcastError, match=r"timetable\.csv is not from an earlier save"):
        fewer.save(source)
    assert (source / "timetable.csv").read_bytes() == before

    base.with_edits([SHIFT]).save(saved := tmp_path / "saved")
    fewer.save(saved)
    assert starts(simcore.load_scenario(saved)) == {"a": EIGHT}
    (saved / "halting.csv").write_text("changed by hand")
    with pytest.raises(simcore.RailcastError, match=r"halting\.csv .* has been changed since"):
        base.save(saved)


@pytest.mark.parametrize("as_a_feed", [True, False])
def test_a_denser_timetable_gets_no_second_track_that_its_base_lacks(as_a_feed):
    track, feed = Map().way(0, 4000), Feed(A=100, B=3900)
    rows = ["trip,line,stop,arrival,departure"]
    for stop, point in (("A", 100), ("B", 3900)):
        track.node(point, railway="tram_stop", name=stop)
    for number in range(24):
        stops, times = ("AB", "BA")[number % 2], EIGHT + 480 * number + np.array([0, 400])
        feed.trip(f"t{number}", stops, times=[*map(format_clock, times.tolist())])
        calls = zip(stops, map(format_clock, times.tolist()), strict=True)
        rows += [f"t{number},1,{stop},{time},{time}" for stop, time in calls]
    timetable = {"feed.zip": feed.zip()} if as_a_feed else {"t.csv": "\n".join(rows).encode()}
    base = draft_of({"map.osm": track.xml(), **timetable}).finish()
    denser = base.with_edits([{"kind": "frequency", "line": "1", "minutes": 5}])
    for scenario in (base, denser, base.with_timetable(denser.timetable)):
        assert sum(edge.length for edge in scenario.network.track.edges) == approx(4000, abs=5)
        assert any(conflict.is_two_way for conflict in scenario.day.conflicts)


def test_shorter_running_times_get_no_faster_track_from_a_feeds_shapes():
    feed = Feed(A=100, B=2100).trip("t", "AB", times=["8:00:00", "8:04:00"]).along(0, 2200)
    base = draft_of({"feed.zip": feed.zip()}).finish()
    faster = base.with_timetable(base.timetable.with_columns((TIMES + EIGHT) / 2))
    assert [each.values.max() for each in faster.day.limits.values()] == approx([50 / 3.6])
    assert "row 2" in errors(lambda: base.with_timetable(base.timetable.with_columns(-TIMES)))


def test_a_feeds_selection_is_widened_only_for_trips_outside_it():
    base = Avenue().every(300).load(timetable__to="08:12", timetable__lines="1")
    assert base.with_timetable(base.timetable).network is base.network
    later = base.with_timetable(base.timetable.with_columns(TIMES + 3600))
    assert [t.departures[0] - EIGHT for t in later.day.timetable.trips] == [3600, 3900, 4200]


def test_a_feed_runs_just_the_same_with_its_own_timetable():
    base = Avenue().every(300, steps=(120, 120, 120)).load()
    same = base.with_timetable(base.timetable)
    assert same.network is base.network
    assert days(same, 3) == approx(days(base, 3), abs=0.01)


def test_a_new_timetable_keeps_an_edit_of_a_setting_that_was_assumed():
    strict = {"kind": "setting", "key": "operation.leeway", "value": 3}
    variant = Avenue().every(300).load().with_edits([strict])
    assert variant.with_timetable(variant.timetable).inputs.settings.operation.leeway == 3


def test_slower_times_for_a_feed_are_not_taken_for_more_hold_ups(tmp_path):
    base = Avenue().every(300, steps=(120, 120, 120)).load(operation__hold="first")
    start = pl.col("departure").first().over("trip")
    base.with_timetable(base.timetable.with_columns(TIMES * 2 - start)).save(tmp_path)
    assert days(simcore.load_scenario(tmp_path), 3) == approx(days(base, 3), abs=0.01)


def test_a_feed_with_no_map_keeps_the_track_of_its_shapes():
    feed = Feed(A=100, B=900 + 500j).trip("t", "AB").along(0, 900, 900 + 600j)
    base = draft_of({"feed.zip": feed.zip()}).finish()
    renamed = base.with_timetable(base.timetable.with_columns(trip=pl.lit("new")))
    assert renamed.network.paths[0].metres == base.network.paths[0].metres == approx(1300, abs=15)
    strange = base.timetable.with_columns(pl.col("stop").replace("B", "Q"))
    assert 'row 3: stop "Q" is not among' in errors(lambda: base.with_timetable(strange))


def test_the_base_is_unchanged_by_its_variants():
    base = two_lines().load()
    base.with_edits([SHIFT, {"kind": "halting", "value": 9}])
    assert differences(base, two_lines().load()) == []


def test_checks_across_files_see_what_an_edit_has_added():
    plan = two_lines().table("halting", HALTING, "*,new,constant,9,,,").stops(**{"Old Town": 500})
    findings = Findings()
    inputs = parse(plan.files(), {}, StageCache(), findings)
    trips = inputs.timetable.trips
    added = replace(trips[1], name="c", line="new", stops=("A", "old town"))
    edited = replace(inputs, timetable=replace(inputs.timetable, trips=[*trips, added]))
    assert validate(edited, "", findings).sites["old town"].marks[0].id == "Old Town"
    assert [each.code for each in findings] == ["timetable.stops_by_name"]
