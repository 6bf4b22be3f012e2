import math

import polars as pl
import pytest
from pytest import approx

from tests.building import EIGHT, HALTING, V50, drive, kinematic_time, straight_line
from tests.design.designs import HALT, STOPPING, both_ways, edit, refusal, said, times, trip_of
from tests.layouts import double_track
from tests.stages.arrays import differences

NEW_STOP = edit("add_stop", stop="N", name="New Street", at=700)
RUNNING = "from_stop,to_stop,mean,limit_kmh,hold_up,hold_up_sd"


def test_a_new_stop_costs_its_halt_and_braking_and_starting():
    base = both_ways().set(operation__hold="first").load()
    variant = base.with_edits([NEW_STOP])
    for trip, end in (("e0", "D"), ("w0", "a")):
        lost = drive(variant).arrival(trip, end) - drive(base).arrival(trip, end)
        assert lost == approx(HALT + STOPPING, abs=0.01)
    cost, to_it = round(HALT + STOPPING), kinematic_time(200) + HALT
    at_it = 60 + round((60 + cost) * to_it / (to_it + kinematic_time(200)))
    assert times(variant, "e0") == {"A": 0, "B": 60, "N": at_it, "C": 120 + cost, "D": 180 + cost}
    assert f"line 1 takes {cost} s longer" in said(variant, "design.retimed")[0]


def test_removing_it_again_restores_the_times_and_the_whole_model():
    plan = both_ways(3).table("running", RUNNING, "B,C,0.9,40,12,5", "c,b,1,,7,")
    base = plan.load()
    restored = base.with_edits([NEW_STOP, edit("remove_stop", stop="N")])
    assert restored.timetable.equals(base.timetable)
    assert differences(restored, base) == []


def test_removing_a_stop_shortens_the_trip_in_the_timetable_and_in_the_run():
    base = both_ways(step=90).table("halting", HALTING, "B,*,constant,35,,,").load()
    variant = base.with_edits([edit("remove_stop", stop="B")])
    saved = round(35 + STOPPING)
    assert times(variant, "e0") == {"A": 0, "C": 180 - saved, "D": 270 - saved}
    assert times(variant, "w0") == times(base, "w0")
    assert drive(base).arrival("e0", "D") - drive(variant).arrival("e0", "D") == approx(saved)


def test_without_retiming_a_trip_keeps_its_times_at_its_old_stops():
    variant = both_ways().load().with_edits([NEW_STOP | {"retime": False}])
    new = times(variant, "e0")
    assert 60 < new.pop("N") < 120
    assert new == {"A": 0, "B": 60, "C": 120, "D": 180}


def test_removing_an_end_of_the_line_leaves_the_other_times():
    edits = [edit("remove_stop", stop=stop) for stop in "AD"]
    assert times(both_ways().load().with_edits(edits), "e0") == {"B": 60, "C": 120}


def test_the_hold_ups_of_an_interval_stay_on_its_track():
    rows = "A,B,1,,10,3", "B,C,1,,30,4"
    base = both_ways().table("running", RUNNING, *rows).set(operation__hold="first").load()

    def rule(scenario, *stops):
        return scenario.inputs.running.lookup(*stops, "1", default=None)

    joined = base.with_edits([edit("remove_stop", stop="B")])
    assert (rule(joined, "A", "C").hold_up, rule(joined, "A", "C").hold_up_sd) == approx((40, 5))
    gain = drive(base).arrival("e0", "D") - drive(joined).arrival("e0", "D")
    assert gain == approx(HALT + STOPPING, abs=1)  # a hold-up is slow running, which brakes less
    parted = base.with_edits([edit("add_stop", stop="N", at=600)])
    assert [rule(parted, *pair).hold_up for pair in ("BN", "NC")] == approx([7.5, 22.5])
    assert rule(parted, "B", "N").hold_up_sd == approx(4 * math.sqrt(0.25))


def test_a_table_may_have_rows_about_a_new_stop_and_a_removed_one():
    plan = both_ways().table("halting", HALTING, "N,*,constant,50,,,", "C,*,constant,5,,,")
    edits = [NEW_STOP, edit("remove_stop", stop="C")]
    plan.texts["edits.toml"] = both_ways().load().recipe.with_edits(edits).files["edits.toml"]
    assert times(plan.load(), "e0")["D"] == approx(180 + 50 - 5, abs=1)


def test_a_stop_may_serve_one_track_or_some_lines():
    base = both_ways().trip("x", "ABCD", EIGHT + 300, 60, line="2", route="ABCD").load()

    def calling(**keys):
        trips = base.with_edits([NEW_STOP | keys]).day.timetable.trips
        return {trip.name for trip in trips if "N" in trip.stops}

    assert calling() == {"e0", "w0", "x"}
    assert calling(oneway=True) == {"e0", "x"}
    assert calling(lines=["2"]) == {"x"}


def test_a_moved_stop_takes_its_running_time_along():
    variant = both_ways().load().with_edits([edit("move_stop", stop="B", at=650, supplement=0)])
    assert times(variant, "e0") == {"A": 0, "B": 60 + round(150 / V50), "C": 120, "D": 180}
    assert 650 in drive(variant).rests("e0").round(1)


def test_a_terminus_can_move_further_out():
    variant = both_ways().load().with_edits([edit("move_stop", stop="D", at=1450, supplement=0)])
    assert times(variant, "e0")["D"] == 180 + round(150 / V50)


def test_a_longer_platform_lets_two_trams_halt_at_once():
    plan = straight_line(A=100, B=500, C=900).table("halting", HALTING, "B,*,constant,100,,,")
    base = plan.trip("t1", "ABC").trip("t2", "ABC", EIGHT + 30).load()
    longer = drive(base.with_edits([edit("platform", stop="B", places=2)]))
    assert drive(base).arrival("t2", "B") > drive(base).departure("t1", "B")
    assert longer.arrival("t2", "B") < longer.departure("t1", "B")


def test_a_new_light_stops_trams_and_adds_its_mean_delay():
    base = both_ways().load()
    light = edit("add_light", at=700, cycle=100, green=40, offset=30, direction="east")
    variant = base.with_edits([light])
    assert times(variant, "e0")["D"] == 180 + round(60 * (30 + STOPPING) / 100)
    assert times(variant, "w0") == times(base, "w0")
    assert 700 in drive(variant).rests("e0").round()


def test_a_new_signal_keeps_the_next_tram_out_of_its_block():
    base = straight_line(A=100, B=900).trip("t1", "AB").trip("t2", "AB", EIGHT + 15).load()
    signalled = drive(base.with_edits([edit("add_signal", at=200, length=600)]))
    assert signalled.time_at("t2", 210) > signalled.time_at("t1", 800)
    assert drive(base).time_at("t2", 210) < drive(base).time_at("t1", 800)


def test_later_edits_can_name_a_new_stop_and_a_limit_outlasts_its_stops():
    base = both_ways().set(operation__hold="first").load()
    slow = edit("speed_limit", from_stop="B", to_stop="N", kmh=18)
    variant = base.with_edits([NEW_STOP, slow, edit("remove_stop", stop="N")])
    assert drive(variant).state("e0", drive(variant).time_at("e0", 650))[1] == approx(5)
    longer = base.with_edits([NEW_STOP, edit("halting", stop="N", value=10)])
    lost = drive(longer).arrival("e0", "D") - drive(base).arrival("e0", "D")
    assert lost == approx(HALT + 10 + STOPPING, abs=0.01)


def test_a_new_timetable_runs_as_given_on_the_designed_network():
    variant = both_ways(2).load().with_edits([NEW_STOP])
    assert differences(variant.with_timetable(variant.timetable), variant) == []
    skipping = variant.timetable.filter((pl.col("trip") != "e1") | (pl.col("stop") != "B"))
    changed = variant.with_timetable(skipping)
    assert changed.timetable.equals(skipping)
    again = changed.with_edits([edit("remove_stop", stop="N")])
    assert trip_of(again, "e1").stops == tuple("ACD")
    assert again.with_timetable(again.timetable).timetable.equals(again.timetable)


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        (edit("add_stop", stop="N", at=700 + 44j), "is 40 m from any track"),
        (edit("add_stop", stop="B", at=700), 'the id "B" is taken'),
        (edit("add_stop", stop="N", at=508), "only 8 m from the stop B"),
        (edit("add_stop", stop="N", at=1400, lines=["1"]), "no trip of line 1 passes here"),
        (edit("move_stop", stop="B", at=1000), "line 1 has no way from B to C"),
        (edit("add_light", at=700 + 44j, cycle=60, green=20), "more than 15 m from any track"),
    ],
)
def test_an_edit_that_cannot_work_says_why_and_where(wrong, words):
    error = refusal(both_ways().load(), wrong)
    assert words in error.message
    assert (error.code, error.file, error.row) == ("edits.does_not_fit", "edits.toml", 1)
    assert error.x is not None


def test_a_lights_keys_are_checked_like_its_row():
    error = refusal(both_ways().load(), edit("add_light", at=700, cycle=60, green=70))
    assert "green is longer than cycle" in error.message


@pytest.mark.parametrize(
    ("direction", "delayed"), [(None, ["e0", "w0"]), ("east", ["e0"]), ("west", ["w0"])]
)
@pytest.mark.parametrize("at", [700, 700 + 4j])
def test_a_light_on_either_of_two_tracks_stops_the_directions_that_it_is_for(
    at, direction, delayed
):
    keys = {"direction": direction} if direction else {}
    variant = both_ways().load().with_edits([edit("add_light", at=at, cycle=100, green=40, **keys)])
    mean_delay = round(60 * (30 + STOPPING) / 100)
    for trip in ("e0", "w0"):
        assert max(times(variant, trip).values()) == 180 + mean_delay * (trip in delayed)


def test_a_change_to_a_few_trips_is_not_told_as_the_whole_lines():
    plan = double_track().trip("depot", "BCD", step=60)
    for number in range(4):
        plan.trip(f"t{number}", "AB", EIGHT + 600 * number, 60)
    variant = plan.load().with_edits([edit("remove_stop", stop="C")])
    saved = round(HALT + STOPPING)
    assert f"line 1 takes {saved} s less on 1 of its 5 trips" in said(variant, "design.retimed")[0]


def test_an_empty_name_is_refused_in_plain_words():
    error = refusal(both_ways().load(), NEW_STOP | {"name": " "})
    assert error.message.endswith("should be one line of text, and not empty.")
