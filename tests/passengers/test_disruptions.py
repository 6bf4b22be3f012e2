"""What passengers do when their way is closed, and what the dispatcher does for them."""

import numpy as np
from pytest import approx

from simcore.experiments.knock_on import until_even
from tests.building import (
    EIGHT,
    VEHICLES,
    Plan,
    kinematic_time,
    kpi,
    straight_line,
    with_passing_loop,
)
from tests.disrupting import disrupted, diverted, turned_short
from tests.passengers.travelling import HOUR, at_stop, day_of, demand, stranded, trams_at


def two_ways():
    """Line 1 takes 5 minutes from A to B. Line 2 goes round, from a to b, and takes 15."""
    plan = Plan().track(0, 3000).track(30j, 200 + 30j, 1500 + 2000j, 2700 + 30j, 3000 + 30j)
    plan.stops(A=100, M=1500, B=2900, a=100 + 30j, b=2900 + 30j)
    plan = trams_at(range(0, 2 * HOUR, 300), "AMB", plan, step=150)
    return trams_at(range(0, 2 * HOUR, 300), "ab", plan, line="2", step=900)


def test_passengers_take_a_slower_line_only_while_theirs_is_closed():
    plan = demand(two_ways(), ("A", "B", 360, 0, HOUR))
    assert sum(at_stop(plan.run(deterministic=True), "a", "boarded")) == 0
    result = disrupted(plan, "closure", "08:10", "08:50", x=700, y=0).run(deterministic=True)
    boarded = at_stop(result, "a", "boarded")
    assert boarded[3:6] == [30] * 3
    assert sum(boarded[:2] + boarded[10:]) == 0
    assert result.summary["passengers"]["stranded"] == 0


def test_with_no_other_way_they_wait_until_it_opens():
    plan = demand(trams_at([0], "AC"), ("A", "C", 10, -100, 0))
    result = disrupted(plan, "closure", x=520, y=0).run(deterministic=True)
    assert kpi(result, "journey_time") == approx(50 + 600 + kinematic_time(1200), abs=0.01)


def test_those_who_walk_instead_count_with_their_delay():
    plan = demand(trams_at(range(0, HOUR, 600)), ("A", "B", 10, 500, 600))
    result = disrupted(plan, "closure", "08:05", "09:30", x=520, y=0).run(deterministic=True)
    assert (kpi(result, "journey_time"), result.visits["boarded"].sum()) == (800, 0)
    assert kpi(result, "passenger_delay") == approx(800 - 50 - 120)


def test_those_for_a_stop_that_is_missed_get_off_elsewhere_and_arrive():
    day = day_of(demand(diverted(), ("A", "C", 10, -200, -100), ("A", "E", 5, -200, -100)).load())
    assert stranded(day) == 0
    delays = [day.journeys["delay"][day.journeys["destination"] == place] for place in (2, 4)]
    assert (delays[0] > 500).all()
    assert (np.abs(delays[1]) < 60).all()


def test_a_tram_that_turns_short_is_emptied_and_its_passengers_walk_round():
    result = demand(turned_short(), ("W", "E", 10, -100, -10)).run(deterministic=True)
    east = result.visits.filter(trip="East")
    assert east["alighted"].to_list()[2] == 10
    assert result.summary["passengers"]["arrived"] + result.summary["passengers"]["stranded"] == 10
    assert result.visits["boarded"].sum() == result.visits["alighted"].sum()


def test_nested_dispatching_lets_the_fuller_tram_into_single_track_first():
    def first(out, back):
        plan = straight_line(3000, A=100, B=2900)
        with_passing_loop(with_passing_loop(plan, 20, 400), 2600, 2980)
        plan.stops(a=150 + 4j, b=2850 + 4j).table("vehicles", VEHICLES, "tram,30,70,1,1.2")
        plan.trip("Out", "AB", step=220).trip("Back", "ba", at=EIGHT + 10, step=220)
        demand(plan, ("A", "B", out, -200, -100), ("b", "a", back, -200, -100))
        motion = plan.set(dispatch__policy="nested", dispatch__criterion="passenger_delay").drive()
        return "Out" if motion.arrival("Out", "B") < motion.arrival("Back", "a") else "Back"

    assert (first(100, 10), first(10, 100)) == ("Out", "Back")


def test_the_criterion_needs_passengers():
    plan = trams_at([0]).set(dispatch__policy="nested", dispatch__criterion="passenger_delay")
    assert "needs passengers" in plan.findings()[0].message


def test_a_closure_elsewhere_changes_nobodys_way():
    plan = trams_at(range(0, 3 * HOUR, HOUR), "AB")
    plan = demand(trams_at(range(60, HOUR, 600), "CD", plan, line="2"), ("A", "B", 60, 0, HOUR))
    usual = day_of(plan.load()).journeys["time"]
    closed = day_of(disrupted(plan, "closure", "08:05", "09:30", x=2100, y=0).load())
    assert closed.journeys["time"] == approx(usual)


def test_service_has_recovered_once_as_many_run_earlier_as_later():
    times = np.arange(10, 36_000, 100.0)
    later = np.where(times < 2400, 300, np.where(np.arange(len(times)) % 2, 90, -90))
    assert until_even(times, later) == 2310
    assert until_even(times, np.zeros(len(times))) == 0
