"""What trams and cars do to each other."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from pytest import approx

import simcore
from simcore.engine.state import ROAD_TRAFFIC
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import begin, replicate
from simcore.model.building import build_model
from simcore.scenario.stage_inputs import model_inputs
from tests.auditing import audit
from tests.building import EIGHT, HALTING, kinematic_time, kpi
from tests.maps import city
from tests.road.building import Streets, road_kpi

LIGHTS = "section,cycle,green,offset,priority"


def high_street(trams=1, cars=0, **shared):
    """Trams run from A to B. Cars share their lane from 200 to 600, where a street crosses."""
    plan = Streets().track(0, 1000).stops(A=100, B=900)
    for number in range(trams):
        plan.trip(f"t{number}", "AB", at=EIGHT + 173 * number)
    plan.road("high", 200, 600, **shared).road("off", 600, 700 - 100j, lanes=3, exit="yes")
    plan.road("cross", 600 - 300j, 600).road("on", 600, 600 + 300j, lanes=3, exit="yes")
    plan.table("turns", "from_section,to_section,probability", "high,off,1", "cross,on,1")
    return plan.demand(high=cars).hours(1)


def with_lights(plan, priority="no"):
    rows = (f"high,90,20,60,{priority}", f"cross,90,62,84,{priority}")
    return plan.table("road_lights", LIGHTS, *rows)


def test_an_empty_road_changes_nothing():
    assert high_street().drive().running_time("t0", "A", "B") == approx(
        kinematic_time(800), abs=0.001
    )


def test_a_tram_moves_no_faster_than_the_cars_ahead():
    motion = high_street(cars=1000, speed_kmh=20).drive()
    times = motion.times("t0")
    _, speeds = motion.state("t0", times)
    fronts = motion.front("t0", times).real
    assert speeds[(fronts > 200) & (fronts < 400)].max() <= 20 / 3.6 + 1e-3
    motion.assert_sound()


def test_a_reserved_lane_frees_it():
    motion = high_street(cars=1000, speed_kmh=20, tram="reserved").drive()
    assert motion.running_time("t0", "A", "B") == approx(kinematic_time(800), abs=0.001)


def test_a_tram_obeys_the_roads_light():
    """It gets there at about 08:00:43, and green is from 08:01:00."""
    motion = with_lights(high_street()).drive()
    assert 585 < motion.rests("t0")[1].real < 600
    start = motion.of("t0").filter(pl.col("speed") == 0, pl.col("acceleration") > 0)["time"][1]
    assert start == approx(EIGHT + 60)


def test_a_light_for_trams_alone_is_pointed_out_on_shared_track():
    plan = high_street(cars=100).table(
        "lights", "light,x,y,cycle,green", "in,400,0,60,30", "out,800,0,60,30"
    )
    assert [(f.code, f.row) for f in plan.findings("warning")] == [("road.tram_light", 2)]


def test_a_tram_waits_behind_the_queue_and_the_loss_is_put_down_to_traffic():
    plan = high_street(initial=20).table("road_lights", LIGHTS, "high,300,150,120,no")
    plan.set(road__warm_up=0)
    motion = plan.drive()
    assert motion.rests("t0")[1].real == approx(600 - 20 * 7.5, abs=15)
    assert motion.time_at("t0", 600) > EIGHT + 120 + 20
    day = replicate(plan.load(), RunOptions(seed=0, deterministic=True), 1, hindrances=True)
    lost = motion.running_time("t0", "A", "B") - kinematic_time(800)
    assert set(day.hindrances["cause"]) == {ROAD_TRAFFIC}
    assert day.hindrances["seconds"].sum() == approx(lost, abs=0.1)


def test_a_halting_tram_holds_up_the_cars_behind_it():
    def delay(**shared):
        plan = high_street(0, 500, **shared).stops(M=450)
        for number in range(20):
            plan.trip(f"t{number}", "AMB", at=EIGHT + 180 * number)
        return road_kpi(plan.table("halting", HALTING, "M,*,constant,60,,,").run(), "delay", "high")

    # A third of the cars meet a halting tram, and wait for half of its 60 s or more.
    one_lane, reserved = delay(), delay(tram="reserved")
    assert 8 < one_lane - reserved < 25
    assert delay(lanes=2) < reserved + 2


def test_a_layover_in_the_street_blocks_the_lane():
    """For half of the hour. The 400 m hold 53 of the 300 cars that come meanwhile."""
    plan = high_street(0, 600).stops(M=450).set(operation__layover="on_track")
    plan.trip("in", "AM", at=EIGHT, block="1").trip("on", "MB", at=EIGHT + 1860, block="1")
    assert road_kpi(plan.run(), "flow", "high") == approx(300 + 53, abs=60)


def test_priority_takes_green_time_from_the_cross_street():
    def run(priority):
        plan = with_lights(high_street(trams=20), priority).demand(high=200, cross=900)
        return plan.run(replications=20)

    fixed, favoured = run("no"), run("yes")
    assert kpi(favoured, "running_time") < kpi(fixed, "running_time") - 15
    cross = road_kpi(fixed, "delay", "cross", "ci_high")
    assert road_kpi(favoured, "delay", "cross", "ci_low") > cross


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_trams_in_heavy_traffic_stay_apart_and_within_their_limits(seed):
    plan = with_lights(high_street(0, 330), "yes").stops(M=450, N=596)
    for number in range(12):
        plan.trip(f"t{number}", "AMNB", at=EIGHT + 35 * number)
    plan.drive(seed).assert_sound()


def test_a_copy_of_a_day_goes_on_as_the_day_does():
    scenario = with_lights(high_street(10, 300)).load()
    whole, broken = (begin(scenario, RunOptions(), 1) for _ in range(2))
    broken.advance(EIGHT + 400.5)
    twin = broken.snapshot()
    for day in (whole, broken, twin):
        day.advance()
    assert np.array_equal(whole.arrivals, twin.arrivals)
    assert whole.roads.outcome().counts == twin.roads.outcome().counts


def test_trams_caught_in_a_gridlock_end_the_run_with_its_place():
    plan = Streets().track(0, 1000).stops(A=100, B=900).trip("t", "AB").hours(1)
    for name, start, end in (("a", 200, 500), ("b", 500, 350 + 200j), ("c", 350 + 200j, 200)):
        plan.road(name, start, end, capacity=30, initial=30)
    with pytest.raises(simcore.DeadlockError, match=r'trip "t".*x=500 y=0 in section "a"'):
        plan.run()


def heidelberg(shared, **settings):
    """Its real roads and trams, with the demand that is assumed for a map."""
    hours = {"timetable__from": "07:00", "timetable__to": "07:30", "road__to": "08:00"}
    return city(shared, "heidelberg", **hours, **settings).finish()


def test_heidelbergs_trams_run_as_without_roads_until_there_are_cars(shared):
    empty = heidelberg(shared, road__from_map=True, road__demand=0, road__map_lights=False)
    assert len(empty.day.roads.tram_sections) > 50
    with_roads, without = (simcore.run(s, replications=2) for s in (empty, heidelberg(shared)))
    assert with_roads.visits.equals(without.visits)

    settings = empty.inputs.settings
    tripled = settings.model_copy(update={"road": settings.road.model_copy(update={"demand": 3})})
    built = build_model(empty.day, model_inputs(replace(empty.inputs, settings=tripled)))
    busy = simcore.run(replace(empty, roads=built.roads), replications=2)
    assert kpi(busy, "delay_mean") > kpi(without, "delay_mean") + 1


def test_heidelberg_runs_with_no_faults_among_cars_and_lights_with_priority(shared, tmp_path):
    scenario = heidelberg(shared, road__from_map=True, road__demand=2, road__tram_priority=True)
    road = simcore.run(scenario, replications=1, trajectories=True, out=tmp_path).summary["road"]
    assert road["initial"] + road["entered"] == road["left"] + road["inside"]
    assert audit(shared, tmp_path) == "no faults"


def test_passengers_ride_a_tram_that_is_held_by_cars():
    plan = high_street(trams=3, cars=1000, speed_kmh=20)
    plan.texts["demand.csv"] = "origin,destination,from,to,passengers\nA,B,07:58,08:05,42\n"
    result = plan.run(replications=1)
    riding = kpi(result, "journey_time") - kpi(result, "passenger_wait")
    assert result.summary["passengers"]["arrived"] == 42
    assert riding >= 400 / (20 / 3.6) + 400 / (50 / 3.6)
