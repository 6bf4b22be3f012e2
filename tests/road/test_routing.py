"""Where and when the traffic goes, and what is said if it cannot."""

import polars as pl
import pytest
from pytest import approx

import simcore
from tests.road.building import Streets, road_kpi

TURNS = "from_section,to_section,probability"
PAIRS = "origin,destination,vehicles_per_hour"


def fork(**left):
    plan = Streets().road("in", -100, 0, lanes=2).road("left", 0, 100j, exit="yes", **left)
    return plan.road("right", 0, -100j, exit="yes").demand(**{"in": 600}).hours(5)


def flows(plan, *sections):
    result = plan.run()
    return [road_kpi(result, "flow", section) for section in sections]


def test_turns_are_equally_likely_unless_a_table_gives_them():
    assert flows(fork(), "left", "right") == approx([300, 300], rel=0.03)
    given = fork().table("turns", TURNS, "in,left,0.8", "in,right,0.2")
    assert flows(given, "left", "right") == approx([480, 120], rel=0.04)


def test_a_matrix_sends_traffic_to_its_destinations_by_the_quicker_way():
    plan = Streets().road("in", -100, 0).road("direct", 0, 300).road("out", 300, 400)
    plan.road("away", 0, 900j).road("back", 900j, 300)
    plan.table("road_demand", PAIRS, "in,out,400", "in,away,100").hours(5)
    expected = [400, 400, 100, 0]
    assert flows(plan, "direct", "out", "away", "back") == approx(expected, rel=0.04)


def test_a_type_keeps_out_of_a_section_that_is_closed_to_it():
    plan = fork(closed_to="lorry").table("road_vehicles", "road_vehicle,size", "car,1", "lorry,2")
    plan.table("road_demand", "origin,road_vehicle,vehicles_per_hour", "in,lorry,300")
    assert flows(plan, "left", "right") == approx([0, 300], rel=0.03)


def test_the_load_ahead_sways_drivers():
    """The slow street is a third full, so two thirds of its half of the chances remain."""
    plan = fork(speed_kmh=3.6, capacity=20, lanes=4).set(road__sway=1)
    result = plan.run()
    free = 1 - road_kpi(result, "occupancy", "left")
    other = 1 - road_kpi(result, "occupancy", "right")
    assert road_kpi(result, "flow", "left") == approx(600 * free / (free + other), rel=0.03)
    assert free == approx(2 / 3, abs=0.03)


def test_a_sensor_counts_the_demand_of_each_time_of_day(tmp_path):
    plan = fork().table("road_sensors", "sensor,section", "loop,in").hours(3)
    rows = ("in,1200,08:00-09:00", "in,200,08:00-10:00")
    plan.table("road_demand", "origin,vehicles_per_hour,period", *rows)
    plan.set(road__sensor_interval=3600).run(replications=30, out=tmp_path)
    counts = pl.read_csv(tmp_path / "sensor_counts.csv")
    assert counts["from"].to_list() == [8 * 3600, 9 * 3600, 10 * 3600]
    assert counts["mean"].to_list() == approx([1400, 200, 0], abs=20)


def test_a_seed_repeats_and_a_comparison_pairs_the_days():
    base, more = fork().load(), fork().set(road__demand=1.5).load()
    assert simcore.run(base, jobs=1).road_kpis.equals(simcore.run(base, jobs=2).road_kpis)
    assert not simcore.compare(base, base).road_differences["mean"].abs().max()
    change = simcore.compare(base, more).road_differences.filter(section="*", kpi="flow")
    assert change["mean"].item() == approx(300, rel=0.08)


def ring(**columns):
    plan = Streets().road("in", -60, 0).road("out", 60, 120, exit="yes", **columns)
    for name, start, end in (("a", 0, 60), ("b", 60, 30 + 50j), ("c", 30 + 50j, 0)):
        plan.road(name, start, end)
    return plan.demand(**{"in": 1500}).hours(2)


@pytest.mark.parametrize(
    ("plan", "code", "words", "place"),
    [
        (
            fork().table("road_demand", PAIRS, "left,right,10"),
            "road.unreachable",
            'from section "left" to "right"',
            (0, -100),
        ),
        (Streets().road("a", 0, 50).demand(a=5), "road.dead_end", 'section "a"', (50, 0)),
        (ring().table("turns", TURNS, "a,b,1"), "road.no_way_out", "never leave", (0, 0)),
    ],
)
def test_traffic_that_cannot_get_on_is_an_error_with_its_place(plan, code, words, place):
    (finding,) = plan.findings()
    assert (finding.code, finding.x, finding.y) == (code, *place)
    assert words in finding.message


def test_nobody_turns_into_a_dead_end_unless_sent_there():
    plan = fork().road("stub", 0, 100)
    assert [finding.code for finding in plan.findings("warning")] == ["road.dead_end"]
    assert flows(plan, "stub") == [0]


def test_gridlock_is_reported_with_its_place():
    plan = ring().table("turns", TURNS, "a,b,0.9", "a,out,0.1").set(road__choose_again="never")
    result = plan.run(replications=2)
    (finding,) = result.gridlocks
    assert all(f'section "{name}"' in finding.message for name in "abc")
    assert complex(finding.x, finding.y) in (0, 60, 30 + 50j)
    assert result.summary["road"]["gridlocks"] == 2
    assert ring().demand(**{"in": 200}).run().gridlocks == []


def test_a_turn_back_for_buses_is_not_taken_by_cars_and_a_turn_may_lead_out():
    plan = Streets().road("in", 0, 200).road("on", 200, 400).road("back", 200, 0, exit="yes")
    plan.road("end", 400, 600, exit="yes").table(
        "road_vehicles", "road_vehicle,size", "car,1", "bus,2"
    )
    header = "from_section,to_section,probability,road_vehicle"
    plan.table("turns", header, "in,back,1,bus", "on,exit,0.25,", "on,end,0.75,")
    result = plan.demand(**{"in": 400}).hours(1).run()
    flows = [road_kpi(result, "flow", section) for section in ("back", "on", "end")]
    assert flows == approx([0, 400, 300], rel=0.06)
