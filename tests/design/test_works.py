import pytest

import simcore
from tests.auditing import audit
from tests.building import EIGHT, HALTING, drive, straight_line
from tests.design.designs import both_ways, edit, refusal, said, times

REPLICATIONS = 200


def busy(trips=10):
    """A tram every two minutes each way, with late starts, a light and signals on both tracks."""
    plan = both_ways(trips, every=120).table("halting", HALTING, "*,*,lognormal,25,15,3,120")
    plan.table("entry_delays", "probability,distribution,mean", "0.7,exponential,70")
    plan.equip("light", "L", 750, cycle=70, green=30).equip(
        "light", "l", 780 + 4j, cycle=70, green=30
    )
    plan.equip("signal", "S", 300, direction="E").equip("signal", "s", 1000 + 4j, direction="W")
    return plan.set(operation__speed_ratio__sd=0.1)


def works(first, last):
    return edit("single_track", from_stop=first, to_stop=last)


def test_trips_cross_to_the_other_track_and_halt_there():
    base = both_ways().load()
    variant = base.with_edits([works("A", "C")])
    motion = drive(variant)
    assert {100, 500 + 4j, 900} <= {*motion.rests("e0").round()}
    assert not variant.network.track.passes_near((500, 0), 1)
    assert motion.state("e0", motion.time_at("e0", 120 + 2j))[1] == pytest.approx(
        15 / 3.6, abs=0.01
    )
    assert times(variant, "e0")["D"] > times(base, "e0")["D"]
    assert times(variant, "w0") == times(base, "w0")
    assert "share 690 m of one track" in said(variant, "design.single_track")[0]


def test_oncoming_trams_wait_for_each_other():
    base = both_ways().set(operation__hold="first").load()
    motion = drive(base.with_edits([works("B", "C")]))
    on_it = [sorted(motion.time_at(trip, x + 4j) for x in (540, 820)) for trip in ("e0", "w0")]
    assert min(on_it)[1] < max(on_it)[0]
    motion.assert_sound()


def test_each_direction_meets_its_own_light_once():
    variant = busy(1).load().with_edits([works("B", "C")])
    for path in variant.network.paths:
        passed = [
            light.fixture.name
            for light in variant.day.lights
            if any(path.positions_of(light.offsets))
        ]
        assert passed == ["L" if path.stops[0] == "A" else "l"]


@pytest.mark.long
@pytest.mark.parametrize("stops", ["BC", "AD", "db"])
def test_works_never_deadlock(stops):
    variant = busy().load().with_edits([works(*stops)])
    summary = simcore.run(variant, replications=REPLICATIONS).summary
    assert summary["completed"] == REPLICATIONS * summary["trips"]
    drive(variant, seed=1).assert_sound()


def test_the_audit_finds_no_faults(shared, tmp_path):
    variant = busy().load().with_edits([works("A", "D")])
    simcore.run(variant, replications=10, out=tmp_path, trajectories=True)
    assert audit(shared, tmp_path) == "no faults"


def test_works_need_a_second_track_and_stops_in_order():
    alone = straight_line().trip("t", "AB")
    assert "no room for two crossovers" in refusal(alone.load(), works("A", "B")).message
    single = alone.trip("u", "BA", EIGHT + 600).load()
    assert "is single already" in refusal(single, works("A", "B")).message
    assert "no trip runs from" in refusal(both_ways().load(), works("C", "B")).message


def test_a_junction_on_the_way_stays_open_for_its_lines():
    plan = both_ways().track(700, 760 - 20j, 1000 - 200j).stops(N=940 - 155j)
    variant = plan.trip("n", "ABN", EIGHT + 200, 60, line="2").load().with_edits([works("A", "D")])
    assert said(variant, "design.open_junction")
    assert {500 + 4j, 900 + 4j} <= {*drive(variant).rests("e0").round()}
    drive(variant).assert_sound()
