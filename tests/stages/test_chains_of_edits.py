"""However a variant was reached, it is the scenario that its files describe."""

import random
from functools import cache

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simcore
from simcore.clock import format_clock
from simcore.edits.edit import PASSENGERS, TRAMS
from simcore.edits.kinds import KINDS
from tests.building import EIGHT, Plan, with_passing_loop
from tests.design.random_edits import random_designs
from tests.maps import Feed, Map, city_of
from tests.passengers.travelling import trams_at
from tests.stages.arrays import afresh, differences
from tests.towns import random_town


def town():
    return random_town(3, trips_per_route=5).load()


def shuttle():
    """Blocks that lay over on a single track with a loop, so that there are empty runs."""
    plan = with_passing_loop(Plan().track(0, 800, 1200, 2000), 800, 1200).stops(A=100, C=1900)
    for number in range(8):
        stops, block = ("AC", "CA")[number % 2], "xy"[number // 2 % 2]
        plan.trip(f"t{number}", stops, EIGHT + 420 * number, 240, "12"[number // 4], block=block)
    return plan.set(operation__layover="on_track").load()


def feed_on_a_map():
    """It is typical, one line stands for both tracks, and some trips leave the map."""
    feed = Feed(A=100, B=700, C=1300, D=1900, X=3500)
    feed.add("routes", "r2", "2", 0)
    for number in range(8):
        at = EIGHT + 300 * number
        feed.trip(f"e{number}", "ABCD", at).trip(f"w{number}", "DCBA", at + 60)
        feed.trip(f"x{number}", "BCDX", at + 150, route="r2")
    track = Map().way(*range(0, 2001, 100))
    track.node(1000, highway="traffic_signals")
    return city_of(track, feed).finish()


def counted_line():
    plan = trams_at(range(0, 3600, 450), "ABCD", step=0)
    trams_at(range(200, 3600, 900), "ABC", plan, "2", step=0)
    return plan.table("counts", "stop,boardings", "A,300", "B,200", "C,100").load()


BASES = [cache(each) for each in (town, shuttle, feed_on_a_map, counted_line)]
SETTINGS = {
    "operation.hold": ["first", "headway", "all"],
    "operation.min_layover": [0, 200],
    "operation.use_blocks": [True, False],
    "operation.gap": [2, 9],
    "operation.speed_ratio.mean": [0.8, 1.1],
    "network.curve_acceleration": [0.3, 1.5],
    "network.snap_distance": [0.1, 0.3],
    "network.conflict_clearance": [2.0, 3.0],
    "network.signal_pull_back": [0, 90],
    "passengers.change_penalty": [0, 600],
    "timetable.from": ["07:00", "08:02"],
}


def random_edits(scenario, chance):
    """One of each kind that a scenario without roads takes."""
    trip = chance.choice(scenario.day.timetable.trips)
    first, second = trip.stops[(call := chance.randrange(len(trip.stops) - 1)) : call + 2]
    line, stretch = {"line": trip.line}, {"from_stop": first, "to_stop": second}
    when = {"from": format_clock(trip.departures[0]), "minutes": chance.randint(1, 9)}
    key, vehicle = chance.choice([*SETTINGS]), scenario.inputs.vehicle_of(trip).name
    response = chance.choice(["wait", "divert", "short_turn"])
    x, y = scenario.network.stop(first).point
    has_priority = any(light.fixture.has_priority for light in scenario.day.lights)
    edits = {
        "shift": line | {"minutes": chance.choice([-3, 0.5, 2, 11])},
        "retime": line
        | {"minutes": chance.choice([-3, 0.5, 11]), "running": {second: chance.choice([-20, 200])}}
        | chance.choice([{}, {"from": when["from"]}, {"timing_points": [first]}]),
        "blocks": {
            "rule": chance.choice(["mend", "widen", "anew"]),
            "recovery": chance.choice([0, 30]),
        },
        "frequency": line | {"minutes": chance.choice([2, 7])},
        "halting": {"stop": second, "value": chance.randint(1, 30)},
        "speed_limit": stretch | {"kmh": chance.choice([10, 25])},
        "vehicle": line | {"vehicle_type": vehicle, "length": chance.choice([20, 38])},
        "closure": stretch | when | {"response": response},
        "restriction": stretch | when | {"speed_kmh": 10},
        "breakdown": when | {"from_stop": first},
        "light_priority": {"x": x, "y": y, "radius": 20_000, "priority": not has_priority},
        "setting": {"key": key, "value": chance.choice(SETTINGS[key])},
    }
    if scenario.patronage:
        edits["demand"] = {"stop": first, "percent": chance.choice([-30, 80])}
        edits["vehicle"] |= {"capacity": chance.choice([40, 150]), "seats": 30}
    edits = {kind: {"kind": kind, **values} for kind, values in edits.items()}
    return edits | random_designs(scenario, chance)


def random_timetable(scenario, chance):
    frame = scenario.timetable
    is_chosen = pl.col("trip").is_in(chance.choices(frame["trip"].to_list(), k=2))
    times = pl.col("arrival", "departure")
    later = pl.when(is_chosen).then(times + chance.choice([45, 400.5])).otherwise(times)
    return chance.choice([frame.filter(~is_chosen), frame.with_columns(later)])


def changed(scenario, chance):
    if chance.random() < 0.2:
        return scenario.with_timetable(random_timetable(scenario, chance))
    return scenario.with_edits([chance.choice([*random_edits(scenario, chance).values()])])


@pytest.mark.parametrize("base", BASES, ids=lambda each: each.__name__)
@settings(max_examples=12)
@given(seed=st.integers(0, 10**6))
def test_a_chain_of_edits_gives_the_arrays_and_findings_of_a_fresh_build(base, seed):
    scenario, chance, steps = base(), random.Random(seed), 0
    for _ in range(20):
        try:
            scenario = changed(scenario, chance)
        except simcore.ScenarioError:
            continue
        fresh = afresh(scenario)
        assert differences(scenario, fresh) == []
        assert {f.message for f in scenario.findings} == {f.message for f in fresh.findings}
        if (steps := steps + 1) == 4:
            return
    pytest.fail("hardly any change fitted the scenario")


@pytest.mark.parametrize("base", [town, feed_on_a_map, counted_line])
def test_an_edit_rebuilds_the_stage_that_it_names_and_none_before_it(base):
    scenario = base()
    edits = random_edits(scenario, random.Random(1))
    features = {TRAMS, PASSENGERS} if scenario.patronage else {TRAMS}
    kinds = {name for name, kind in KINDS.items() if {*kind.needs} <= features}
    assert {*edits, "timetable"} == kinds  # `with_timetable` writes that one
    edits["closure"]["response"] = "wait"
    if not scenario.day.lights:
        del edits["light_priority"]
    for kind in sorted(kind for kind in edits if KINDS[kind].stage not in ("inputs", "design")):
        scenario.with_edits([])  # keeps the base's stages among the recent ones
        variant, stage = scenario.with_edits([edits[kind]]), KINDS[kind].stage
        shared = variant.network is scenario.network, variant.day is scenario.day
        assert shared == (stage in ("operations", "model"), stage == "model"), kind
        assert differences(scenario, variant), kind


def test_an_edit_of_design_shares_its_bases_track_unless_it_changes_that():
    scenario = feed_on_a_map()
    variant = scenario.with_edits([{"kind": "remove_stop", "stop": "B"}])
    assert variant.network.track is scenario.network.track
    assert differences(scenario, variant)
