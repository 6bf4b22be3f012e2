"""The edits `retime` and `blocks`. A trip of three steps of 60 s takes 180 s."""

from collections import defaultdict
from functools import cache

import pytest

import simcore
from simcore.edits.file import read_edits, write_edits
from simcore.edits.halting import Halting
from simcore.edits.kinds import parse_edit
from simcore.edits.wording import Wording
from simcore.findings import Findings
from simcore.optimising.trials import edited
from tests.building import EIGHT
from tests.design.designs import both_ways, edit, refusal, said, times, trip_of
from tests.layouts import double_track
from tests.maps import Feed, Map, city_of, draft_of
from tests.stages.arrays import differences


@cache
def line():
    return both_ways(3).load()


def retime(**keys):
    return edit("retime", **{"line": "1", **keys})


def starts(scenario):
    return {trip.name: trip.departures[0] - EIGHT for trip in scenario.day.timetable.trips}


def blocks(scenario):
    """Each vehicle's trips, in any order of the vehicles."""
    days = defaultdict(list)
    for trip in scenario.day.timetable.trips:
        days[trip.block or trip.name].append(trip.name)
    return {" ".join(day) for day in days.values()}


def rows(trips):
    return {
        t.name: (t.arrivals.tolist(), t.departures.tolist(), t.timing_points.tolist(), t.block)
        for t in trips
    }


def with_edits(base, *edits):
    """The optimiser must have tried the same trips."""
    variant = base.with_edits(edits)
    assert rows(variant.day.timetable.trips) == rows(edited(base, [*map(parse_edit, edits)]))
    return variant


def turning(back=480, has_blocks=True, line="1", **settings):
    """e0 and e1 reach D after 180 s and 780 s. Their vehicles leave `back` s after they set out."""
    plan = double_track().set(**settings)
    for number, block in enumerate("PQ" if has_blocks else ("", "")):
        plan.trip(f"e{number}", "ABCD", EIGHT + 600 * number, 60, block=block)
        plan.trip(f"w{number}", "dcba", EIGHT + 600 * number + back, 60, line, block=block)
    return plan.load()


@cache
def leaving_the_map():
    """X lies beyond the track. Each run takes 180 s, so `out` leaves D at 360 s and ends at 540 s.

    `back` leaves X at 720 s and is at D at 900 s. `loop` runs to X and back without ending.
    """
    feed = Feed(A=100, B=700, C=1300, D=1900, X=3500).add("routes", "r2", "2", 0)
    feed.trip("out", "BCDX", block="P").trip("back", "XDCB", EIGHT + 720, block="P")
    feed.trip("next", "XDCB", EIGHT + 1320, block="Q")
    feed.trip("short", "DCBA", EIGHT + 660, route="r2", block="R")
    feed.trip("loop", "CDXDC", EIGHT + 7200, route="r2", block="S")
    return city_of(Map().way(*range(0, 2001, 100)), feed, operation__assume="plain").finish()


@pytest.mark.parametrize(
    ("keys", "later"),
    [
        ({"minutes": 2}, dict.fromkeys(["e0", "e1", "e2", "w0", "w1", "w2"], 120)),
        ({"minutes": -0.5, "towards": "a"}, {"w0": -30, "w1": -30, "w2": -30}),
        ({"minutes": 1, "start": "08:10", "end": "08:20"}, {"e1": 60, "w1": 60}),
        ({"minutes": 1, "towards": "D", "end": "08:10"}, {"e0": 60}),
    ],
)
def test_only_the_chosen_trips_move(keys, later):
    expected = {name: start + later.get(name, 0) for name, start in starts(line()).items()}
    assert starts(with_edits(line(), retime(**keys))) == expected


@pytest.mark.parametrize(
    ("running", "expected"),
    [
        ({"B": 30, "D": -20}, [0, 90, 150, 190]),
        ({"C": -500}, [0, 60, 60, 120]),
        ({"B": 10.4}, [0, 70, 130, 190]),
    ],
)
def test_running_time_goes_to_the_run_that_ends_at_the_stop(running, expected):
    variant = with_edits(line(), retime(running=running))
    assert [*times(variant, "e0").values()] == expected
    assert [*times(variant, "w0").values()] == [0, 60, 120, 180]


def test_timing_points_add_up():
    variant = with_edits(line(), retime(timing_points=["B"]), retime(timing_points="C"))
    assert trip_of(variant, "e1").timing_points.tolist() == [False, True, True, False]
    assert starts(variant) == starts(line())


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (retime(), "give minutes, running or timing_points"),
        (retime(minutes=1, start="09:00", end="08:00"), "to is not after from"),
        (retime(minutes=721), "less than or equal to 720"),
        (retime(running={"B": 3601}), "less than or equal to 3600"),
        (retime(running={"B": float("nan")}), "finite"),
        (retime(minutes=1, line="9"), 'line "9" is not in the timetable'),
        (retime(minutes=1, line="*"), '"*" is no line'),
        (retime(minutes=1, towards="B"), 'Give "D" or "a".'),
        (retime(minutes=1, start="09:00"), "no such trip of line 1 starts from 09:00"),
        (retime(minutes=-481), "would start before midnight"),
        (retime(towards="D", running={"b": 5}), 'none of these trips calls at "b"'),
        (retime(timing_points=["Z"]), 'none of these trips calls at "Z"'),
        (retime(running={"A": 5}), 'start at "A", so they have no run to it'),
        (edit("blocks", keep=["9"]), 'line "9" is not in the timetable'),
        (edit("blocks", keep=["*"]), '"*" is no line'),
        (edit("blocks", rule="best"), "'mend', 'widen' or 'anew'"),
        (edit("blocks", recovery=-1), "greater than or equal to 0"),
    ],
)
def test_an_edit_that_cannot_work_says_why(given, words):
    message = refusal(line(), given).message
    assert message.startswith("edit 1: ")
    assert words in message


@pytest.mark.parametrize("keys", [{"minutes": 0.001}, {"running": {"B": 0}}])
def test_an_edit_that_changes_no_time_says_so(keys):
    assert len(said(line().with_edits([retime(**keys)]), "edits.no_change")) == 1
    assert not said(line().with_edits([retime(timing_points=["B"])]), "edits.no_change")


@pytest.mark.parametrize(
    ("back", "keys", "expected"),
    [
        (1080, {"rule": "mend"}, {"e0 w0", "e1 w1"}),
        (1080, {"rule": "widen"}, {"e0 w0", "e1 w1"}),
        # 60 s and half of 180 s are more than the layover of 120 s, which was so before.
        (300, {"rule": "mend", "recovery": 50}, {"e0 w0", "e1 w1"}),
        (300, {"rule": "widen", "recovery": 50}, {"e0 w1", "e1", "w0"}),
        (300, {"rule": "widen", "recovery": 33}, {"e0 w0 e1 w1"}),
        (300, {"rule": "widen", "recovery": 50, "keep": ["1"]}, {"e0 w0", "e1 w1"}),
        (300, {"rule": "anew", "recovery": 50}, {"e0 w1", "e1", "w0"}),
        # A layover of 30 s is under the shortest, so the trip runs straight on.
        (210, {"rule": "widen", "recovery": 50}, {"e0 w0 e1 w1"}),
        (210, {"rule": "anew"}, {"e0 w0 e1 w1"}),
    ],
)
def test_each_rule_parts_its_own_layovers(back, keys, expected):
    assert blocks(with_edits(turning(back), edit("blocks", **keys))) == expected


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"rule": "mend"}, {"e0 w1", "w0"}),
        ({"rule": "anew", "keep": ["1"]}, {"e0 w1", "w0"}),
        ({"rule": "anew"}, {"e0 w0", "w1"}),
    ],
)
def test_only_anew_parts_a_layover_that_is_long_enough(keys, expected):
    plan = double_track().trip("e0", "ABCD", EIGHT, 60, block="P")
    plan.trip("w0", "dcba", EIGHT + 300, 60, block="Q")
    plan.trip("w1", "dcba", EIGHT + 900, 60, block="P")
    assert blocks(with_edits(plan.load(), edit("blocks", **keys))) == expected


@pytest.mark.parametrize("last", [[], [edit("blocks", rule="mend")]])
@pytest.mark.parametrize(
    ("more", "expected"), [(240, {"e0 w0", "e1 w1"}), (241, {"e0 w1", "e1", "w0"})]
)
def test_a_layover_of_300_s_takes_240_s_more_running_time(last, more, expected):
    variant = turning().with_edits([retime(running={"D": more}), *last])
    assert blocks(variant) == expected
    assert starts(variant) == starts(turning())


def test_a_trip_that_runs_straight_on_is_pushed_unless_the_blocks_are_put_together():
    base, longer = turning(210), retime(running={"D": 60})
    pushed = base.with_edits([longer])
    assert (starts(pushed)["w0"], blocks(pushed)) == (270, {"e0 w0", "e1 w1"})
    parted = with_edits(base, longer, edit("blocks", rule="mend"))
    assert (starts(parted)["w0"], blocks(parted)) == (210, {"e0 w1", "e1", "w0"})


def test_an_edit_and_its_undoing_cost_no_vehicle():
    base = turning()
    variant = with_edits(base, retime(running={"D": 900}), retime(running={"D": -900}))
    assert not differences(base, variant)


def test_a_timetable_with_no_blocks_gets_them_unless_they_are_only_mended():
    base = turning(has_blocks=False)
    mended = with_edits(base, retime(minutes=1), edit("blocks", rule="mend"))
    assert {trip.block for trip in mended.day.timetable.trips} == {""}
    for rule in ("widen", "anew"):
        assert blocks(with_edits(base, edit("blocks", rule=rule))) == {"e0 w0", "e1 w1"}


def test_blocks_that_no_run_keeps_to_are_not_taken_apart():
    base = turning(operation__use_blocks=False)
    variant = with_edits(base, edit("blocks", rule="mend"))
    assert rows(variant.day.timetable.trips) == rows(base.day.timetable.trips)
    assert "operation.use_blocks is false" in said(variant, "edits.no_change")[0]


def test_the_parts_of_a_cut_trip_move_together():
    base = leaving_the_map()
    assert (starts(base)["loop"], starts(base)["loop (2)"]) == (7200, 7740)
    change = retime(line="2", minutes=1, running={"D": 30}, start="10:00", end="10:01")
    variant = with_edits(base, change)
    assert times(variant, "loop") == {"C": 7260, "D": 7470}
    assert times(variant, "loop (2)") == {"D": 7830, "C": 8010}
    assert "loop loop (2)" in blocks(with_edits(base, change, edit("blocks")))


@pytest.mark.parametrize("last", [[], *([edit("blocks", rule=r)] for r in ("mend", "anew"))])
@pytest.mark.parametrize("more", [120, 121])
def test_a_vehicle_is_away_while_its_trip_is_beyond_the_map(last, more):
    """On the map it has 540 s at D, and could take `short` from there. At X it has 180 s."""
    variant = leaving_the_map().with_edits([retime(running={"D": more}, end="08:01"), *last])
    assert ("out back" in blocks(variant)) == (more == 120)
    assert {"short", "loop loop (2)"} <= blocks(variant)


def test_a_copy_of_a_cut_trip_is_away_too():
    feed = Feed(B=700, C=1300, D=1900, X=3500).add("routes", "r2", "2", 0)
    feed.trip("a", "BCDX").trip("b", "BCDX", EIGHT + 1200)
    feed.trip("short", "DCB", EIGHT + 1200, route="r2")
    base = city_of(Map().way(*range(0, 2001, 100)), feed, operation__assume="plain").finish()
    denser = edit("frequency", line="1", minutes=10)
    for before in ([denser], [retime(minutes=1), denser]):
        assert blocks(base.with_edits([*before, edit("blocks")])) == {"a", "a+", "b", "short b+"}


def test_times_follow_and_precede_edits_of_design():
    gone, slower = edit("remove_stop", stop="B", retime=False), retime(running={"C": 45})
    for edits in ([gone, slower], [slower, gone]):
        variant = turning().with_edits([*edits, edit("blocks")])
        assert times(variant, "e0") == {"A": 0, "C": 165, "D": 225}
        assert blocks(variant) == {"e0 w0", "e1 w1"}
    assert 'calls at "B"' in refusal(turning(), gone, retime(running={"B": 5})).message


def test_a_new_line_can_be_retimed_and_given_blocks():
    new = edit("add_line", line="N", stops="BC", minutes=30, start="09:00", end="09:10")
    base = turning().with_edits([new])
    variant = turning().with_edits([new, retime(line="N", minutes=3), edit("blocks")])
    added = starts(base).keys() - starts(turning()).keys()
    assert {starts(variant)[name] - starts(base)[name] for name in added} == {180}


def test_any_stop_id_survives_the_file():
    ids = ["1044", "a.b", 'say "x"', "a, b = c", "Łódź", "x\ny", "a\u2028b\x85c", "", "}", "\\"]
    edits = [parse_edit(retime(running=dict.fromkeys(ids, -1.5), start="24:30"))]
    edits.append(parse_edit(edit("blocks", rule="widen", recovery=5, keep=["1", "a,b"])))
    assert read_edits(write_edits(edits), Findings()).edits == edits


@pytest.mark.parametrize("base", [turning, leaving_the_map])
def test_it_is_applied_once_whatever_is_done_next(base, tmp_path):
    edits = [edit("shift", line="1", minutes=1), retime(minutes=2, running={"C": 30})]
    variant = base().with_edits([*edits, edit("blocks")])
    expected = rows(variant.day.timetable.trips)
    variant.save(tmp_path)
    assert not differences(variant, simcore.load_scenario(tmp_path))
    as_calibrated = variant.remade(variant.recipe_with({}, [Halting]))
    assert rows(as_calibrated.day.timetable.trips) == expected
    retimed = variant.with_timetable(variant.timetable)
    assert rows(retimed.day.timetable.trips) == expected
    assert [each.kind for each in retimed.recipe.edits] == ["timetable"]
    later = retimed.with_edits([retime(minutes=60), retime(minutes=1, start="09:00")])
    again = later.with_timetable(later.timetable)
    first = variant.day.timetable.trips[0].name
    assert starts(again)[first] == 60 + 120 + 3660
    assert rows(again.day.timetable.trips) == rows(later.day.timetable.trips)


def test_advice_starts_from_the_retimed_trips():
    advised = simcore.advise(turning().with_edits([retime(minutes=2), edit("blocks")])).scenario
    assert starts(advised) == {"e0": 120, "w0": 600, "e1": 720, "w1": 1200}


def test_advice_on_a_retimed_feed_publishes_the_shift_once_and_beyond_the_map_too():
    result = simcore.advise(leaving_the_map().with_edits([retime(minutes=2)]))
    track = Map().way(*range(0, 2001, 100))
    files = {"city.osm": track.xml(), "feed.zip": result.published.files["gtfs.zip"]}
    published = draft_of(files, operation__assume="plain").finish()
    assert starts(result.scenario)["back"] == starts(published)["back"] == 900 + 120
    (whole,) = (trip for trip in published.inputs.published if trip.name == "back")
    assert (whole.stops[0], whole.departures[0]) == ("X", EIGHT + 720 + 120)


def test_hundreds_of_edits_all_apply_and_are_told_in_a_sentence():
    edits = [*(retime(running={"B": 1}) for _ in range(300)), edit("blocks", keep=["1"])]
    variant = line().with_edits(edits)
    assert times(variant, "e0")["B"] == 360
    assert [*Wording({}, {}, {}).in_short(variant.recipe.edits)] == [
        "300 changes to the times of line 1",
        "The blocks are put together for the fewest vehicles, except on line 1",
    ]
