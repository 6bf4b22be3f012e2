"""Nobody vanishes and no tram is overfull, on any network and whatever is closed."""

import random

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import simcore
from simcore.engine.simulation import Simulation
from simcore.kpis.schedule import Schedule
from tests.building import EIGHT, VEHICLES
from tests.disrupting import disrupted
from tests.layouts import random_layout
from tests.passengers.travelling import demand
from tests.towns import random_town


def with_random_demand(seed):
    chance, plan = random.Random(seed), (random_town if seed % 2 else random_layout)(seed)
    stops = sorted({row.split(",")[3] for row in plan.rows})
    rows = [
        (*chance.sample(stops, 2), chance.randint(1, 60), start, start + chance.randint(1, 600))
        for start in chance.choices(range(-600, 900), k=40)
    ]
    header, *types = plan.texts.get("vehicles.csv", f"{VEHICLES}\ntram,30,70,1,1.2").split()
    plan.table("vehicles", f"{header},capacity", *(f"{t},{chance.randint(5, 80)}" for t in types))
    points = chance.choice(plan.sheet.lines).points
    middle = (points[0] + points[1]) / 2
    place = {"x": round(middle.real), "y": round(middle.imag), "radius": 25}
    yield demand(plan, *rows).load()
    for response in ("divert", "short_turn", "wait"):
        draft = disrupted(plan, "closure", "08:02", "08:15", **place, response=response).draft()
        if not draft.findings.has_errors:
            yield draft.finish()


@settings(max_examples=25)
@given(st.integers(1, 10**6))
def test_passengers_are_conserved_and_no_tram_is_overfull(seed):
    for scenario in with_random_demand(seed):
        day = Simulation(scenario.model, seed, 1)
        day.advance()
        uses, journeys, schedule = day.uses, day.journeys, Schedule.of(scenario)
        assert (journeys["origin"] >= 0).all()
        assert (uses["load"] <= uses["capacity"]).all()
        made = ~np.isnan(day.arrivals)
        on_board = np.cumsum(uses["boarded"] - uses["alighted"])
        assert (uses["load"] == on_board)[made].all()
        assert not on_board[schedule.last_visits].any()
        assert not (uses["boarded"] + uses["alighted"])[~made].any()
        assert (uses["load"] == uses["capacity"])[uses["refused"] > 0].all()

        arrived = journeys[~np.isnan(journeys["time"])]
        assert (arrived["wait"] <= arrived["time"] + 0.02).all()
        waiting = list(still_waiting(day))
        assert len({rider["journey"] for rider in waiting}) == len(waiting)
        assert np.isnan(journeys["time"][[rider["journey"] for rider in waiting]]).all()
        assert journeys["legs"].sum() + sum(r["legs"] for r in waiting) == uses["boarded"].sum()


def still_waiting(day):
    for number in day._state.platform_queues["first"]:
        while number >= 0:
            yield (rider := day._state.riders[number])
            number = rider["next"]


def test_a_snapshot_goes_on_with_its_passengers(city_folder):
    wanted = {
        "timetable.from": "07:00",
        "timetable.to": "08:00",
        "passengers.assumed_journeys": 9e4,
    }
    model = simcore.load_scenario(city_folder, wanted).model
    whole, paused = Simulation(model, 3, 1), Simulation(model, 3, 1)
    whole.advance()
    for time in range(EIGHT - 3600, EIGHT - 1000, 77):
        paused.advance(time)
    twin = paused.snapshot()
    for each in (paused, twin):
        each.advance()
        np.testing.assert_array_equal(each.journeys["time"], whole.journeys["time"])
        assert (each.uses == whole.uses).all()
    assert whole.uses["boarded"].sum() > 1000
