"""Edits of the demand, and of the places in a tram."""

import pytest
from pytest import approx

import simcore
from simcore.edits.edit import PASSENGERS, features_of
from tests.passengers.travelling import HOUR, at_stop, demand, trams_at, with_halts, with_places


def plan():
    trams = trams_at(range(0, HOUR + 1, 600), "ABC")
    return demand(trams, ("A", "B", 60, 0, HOUR), ("A", "C", 120, 0, HOUR))


def boarded(scenario):
    return at_stop(simcore.run(scenario, deterministic=True), "A", "boarded")[1:]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"percent": 50}, [45] * 6),
        ({"percent": -100}, [0] * 6),
        ({"percent": 100, "stop": "C"}, [50] * 6),
        ({"percent": 100, "from": "08:20", "to": "08:40"}, [30, 30, 60, 60, 30, 30]),
    ],
)
def test_the_demand_is_scaled(keys, expected):
    assert boarded(plan().load().with_edits([{"kind": "demand", **keys}])) == expected


@pytest.mark.parametrize("keys", [{"percent": 0}, {"percent": 10, "from": "20:00"}])
def test_an_edit_that_meets_nobody_says_so(keys):
    variant = plan().load().with_edits([{"kind": "demand", **keys}])
    assert "edits.no_change" in {finding.code for finding in variant.findings}


def test_it_needs_demand():
    assert PASSENGERS in features_of(plan().load().inputs)
    with pytest.raises(simcore.ScenarioError, match="has no passengers with journeys"):
        trams_at([0]).load().with_edits([{"kind": "demand", "percent": 10}])


@pytest.mark.parametrize(
    "edit",
    [
        {"kind": "demand", "percent": 100},
        {"kind": "setting", "key": "passengers.alighting_share", "value": 1.2},
        {"kind": "setting", "key": "passengers.boarding_time", "value": 2},
    ],
)
def test_the_usual_exchange_stays_that_of_the_base(edit):
    base = with_halts(plan(), 20).set(passengers__in_halting_times=True).load()
    variant = base.with_edits([edit])
    assert variant.patronage.usual.seconds == approx(base.patronage.usual.seconds)


def test_the_assumed_number_can_be_edited_and_outlasts_a_new_timetable():
    base = trams_at(range(0, HOUR, 600), "ABC").set(passengers__assumed_journeys=100).load()
    more = base.with_edits(
        [{"kind": "setting", "key": "passengers.assumed_journeys", "value": 300}]
    )
    denser = base.with_edits([{"kind": "frequency", "line": "1", "minutes": 5}])
    variants = more, base.with_timetable(denser.timetable)
    assert [len(variant.model.demand.destinations) for variant in variants] == [300, 100]


def test_a_vehicle_gets_other_places():
    base, edit = with_places(plan(), 100, 40).load(), {"kind": "vehicle", "vehicle_type": "tram"}
    assert boarded(base.with_edits([edit | {"capacity": 25, "seats": 10}])) == [25] * 6
    with pytest.raises(simcore.ScenarioError, match="seats is above the capacity of 100"):
        base.with_edits([edit | {"seats": 101}])


def test_calibration_and_advice_keep_the_demand(tmp_path):
    counted = trams_at(range(0, 2 * HOUR, 300), "ABCD").set(operation__speed_ratio__sd=0.05)
    scenario = counted.table("counts", "stop,boardings", "A,480", "B,240").load()
    simcore.run(scenario, replications=4, out=tmp_path / "seen")
    simcore.calibrate(scenario, tmp_path / "seen" / "stop_visits.csv", out=tmp_path / "fitted")
    simcore.advise(scenario, replications=10, out=tmp_path / "advised")
    for study in ("fitted", "advised"):
        made = simcore.load_scenario(tmp_path / study / "scenario")
        assert (made.patronage.source, len(made.model.demand.destinations)) == ("counts", 720)
