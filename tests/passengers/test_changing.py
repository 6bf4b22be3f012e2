"""Changes, walks, planned connections, and coming by the timetable."""

import pytest
from pytest import approx

import simcore
from tests.building import EIGHT, HALTING, Plan, kinematic_time, kpi
from tests.design.designs import edit
from tests.passengers.travelling import HOUR, at_stop, demand, trams_at

RUN = kinematic_time(800)
CONNECTIONS = "stop,from_line,to_line,longest_wait,walk"


def two_lines(apart=100, late=0):
    """Line 1 is due at X at 100 s, and line 2 leaves Y at 260 s and 860 s."""
    plan = Plan().track(0, 1000).track(900 + apart * 1j - 100, 1800 + apart * 1j)
    plan.stops(A=100, X=900, Y=900 + apart * 1j, B=1700 + apart * 1j)
    plan = trams_at([260, 860], "YB", trams_at([0], "AX", plan, step=100), line="2", step=100)
    if late:
        plan.table("entry_delays", "line,probability,distribution,mean", f"1,1,constant,{late}")
    return plan


def travelling(plan):
    return demand(plan, ("A", "B", 10, -100, 0)).run(replications=1)


def test_a_change_takes_its_walk_and_its_wait():
    result = demand(two_lines(), ("A", "B", 10, -100, 0)).run(deterministic=True)
    assert kpi(result, "journey_time") == approx(50 + 260 + RUN, abs=0.01)
    assert kpi(result, "passenger_wait") == approx(50 + 260 - RUN - 100, abs=0.01)
    assert kpi(result, "missed_transfers") == 0


def test_stops_beyond_a_walk_give_a_finding_and_strand_their_passengers():
    result = travelling(two_lines(apart=500))
    (finding,) = (f for f in result.summary["findings"] if f["code"] == "passengers.no_way")
    assert "no line can make 10 journeys (100.0%)" in finding["message"]
    assert (finding["row"], result.summary["passengers"]["stranded"]) == (2, 10)


def test_a_late_feeder_misses_the_change():
    result = travelling(two_lines(late=120))
    assert (at_stop(result, "Y", "boarded"), kpi(result, "missed_transfers")) == ([0, 10], 1)
    assert kpi(result, "passenger_delay") == approx(600 + RUN - 100, abs=0.01)


@pytest.mark.parametrize(
    ("late", "limit", "leaves", "missed"),
    [(0, 60, 260, 0), (120, 60, 120 + RUN + 100, 0), (200, 60, 320, 1), (120, 0, 260, 1)],
)
@pytest.mark.parametrize("apart", [30, 100])
def test_a_tram_waits_for_its_feeder_up_to_the_limit(apart, late, limit, leaves, missed):
    plan = two_lines(apart, late).table("connections", CONNECTIONS, f"X,1,2,{limit},100")
    assert at_stop(plan.run(replications=1), "Y", "departure")[0] == approx(
        EIGHT + leaves, abs=0.01
    )
    result = travelling(plan)
    assert at_stop(result, "Y", "departure") == approx([EIGHT + leaves, EIGHT + 860], abs=0.01)
    assert kpi(result, "missed_transfers") == missed


@pytest.mark.parametrize(
    ("row", "why"),
    [("Q,1,2", 'no trip calls at "Q"'), ("X,1,7", 'no line "7"'), ("X,2,1", "no tram of line 1")],
)
def test_a_connection_that_no_trams_make_is_a_finding(row, why):
    plan = two_lines(apart=30).table("connections", CONNECTIONS, f"{row},60,")
    (finding,) = plan.findings("warning")
    assert (finding.code, finding.row, why in finding.message) == (
        "passengers.no_connection",
        2,
        True,
    )


def test_for_a_rare_tram_nobody_comes_more_than_ten_minutes_early():
    plan = demand(trams_at(range(0, 3 * HOUR + 1, 1800)), ("A", "B", 1080, 0, 3 * HOUR))
    expected = 2 / 3 * 600 + 1 / 3 * 300
    assert kpi(plan.run(deterministic=True), "passenger_wait") == approx(expected, abs=0.5)


def test_those_of_a_removed_stop_walk_to_the_next():
    plan = trams_at(range(0, HOUR + 1, 600), "ABC").table("halting", HALTING, "*,*,constant,20,,,")
    base = demand(plan, ("A", "B", 60, 0, HOUR)).load()
    result = simcore.run(base.with_edits([edit("remove_stop", stop="B")]), deterministic=True)
    assert result.summary["passengers"]["arrived"] == 60
    assert any(each["code"] == "passengers.no_trams" for each in result.summary["findings"])
    base = demand(plan, ("B", "C", 60, 0, HOUR)).load()
    moved = [edit("add_stop", stop="N", at=1100), edit("remove_stop", stop="B")]
    result = simcore.run(base.with_edits(moved), deterministic=True)
    assert "passengers.new_stop" in {each["code"] for each in result.summary["findings"]}
    assert sum(at_stop(result, "N", "boarded")) >= 55
    riding = kpi(result, "journey_time") - kpi(result, "passenger_wait")
    assert riding == approx(200 + kinematic_time(600), abs=0.1)


def test_nobody_takes_a_quick_way_whose_last_connection_has_gone():
    """Until half past, lines 1 and 2 take 5 minutes by B. Line 3 takes 40, and runs on."""
    plan = Plan().track(0, 1800).track(30j, 200 + 30j, 900 + 900j, 1600 + 30j, 1800 + 30j)
    plan.stops(A=100, B=900, C=1700, a=100 + 30j, c=1700 + 30j)
    plan = trams_at(range(0, HOUR, 300), "AB", plan)
    plan = trams_at(range(150, 1800, 300), "BC", plan, line="2")
    plan = trams_at([3300], "ac", plan, line="3", step=2400)
    result = demand(plan, ("A", "C", 300, 0, 3000)).run(deterministic=True)
    assert result.summary["passengers"]["stranded"] == 0
    assert at_stop(result, "A", "boarded") == [0, *[30] * 5, *[0] * 6]
    assert at_stop(result, "a", "boarded") == [150]


def test_too_few_changes_give_no_share_of_missed_ones():
    rows = demand(two_lines(late=120), ("A", "B", 9, -100, 0)).run(replications=1).kpis
    assert rows.filter(kpi="missed_transfers")["mean"].drop_nulls().drop_nans().is_empty()


def test_a_short_walk_from_another_stop_beats_a_long_ride():
    """Line 2 is planned to take 15 min round the loop from X to Y, which are 100 m apart."""
    plan = Plan().track(0, 1500, 1500 + 100j, 100j).stops(A=100, X=900, Y=900 + 100j)
    plan = trams_at(range(0, 3600, 300), "AX", plan)
    plan = trams_at(range(150, 3600, 300), "XY", plan, line="2", step=900)
    result = demand(plan, ("A", "Y", 10, -100, 0)).run(deterministic=True)
    assert kpi(result, "journey_time") == approx(50 + RUN + 100, abs=0.01)
