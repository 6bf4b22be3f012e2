"""The energy of a trip, against mechanics."""

import io

import ezdxf
import pytest

from tests.building import EIGHT, V50, VEHICLES, Plan, kpi, straight_line
from tests.disrupting import diverted
from tests.lights import SHORT, two_lights
from tests.passengers.travelling import demand
from tests.totals import START, approx, lossless

CLIMB = 40_000 * 9.81 * 10 / 3.6e6  # kWh to lift 40 t by 10 m


def kwh(plan, **energy):
    return kpi(lossless(plan, **energy).run(deterministic=True), "energy_kwh")


def one_trip():
    return straight_line().trip("T", "AB")


def over(*lines):
    """A trip along the x axis, over lines of (x, height)."""
    plan = Plan().stops(A=100, B=1900).trip("T", "AB")
    document = ezdxf.read(io.StringIO(plan.sheet.dxf().decode()))
    for line in lines:
        points = [(x, 0, z) for x, z in line]
        document.modelspace().add_polyline3d(points, dxfattribs={"layer": "TRACK_50"})
    document.write(text := io.StringIO())
    plan.texts["network.dxf"] = text.getvalue()
    return plan


def test_forty_tonnes_take_their_kinetic_energy_to_reach_50_kmh():
    assert kwh(one_trip()) == approx(START) == approx(1.07, abs=0.005)


def test_forty_tonnes_take_their_potential_energy_to_climb_10_m():
    climb = kwh(over([(0, 0), (500, 0), (900, 10), (2000, 10)])) - START
    assert climb == approx(CLIMB) == approx(1.09, abs=0.005)


def test_a_hill_and_its_descent_cancel_only_by_what_is_recovered():
    hill = [(0, 0), (500, 0), (900, 10), (1000, 10), (1400, 0), (2000, 0)]
    assert kwh(over(hill)) == approx(START + CLIMB)
    assert kwh(over(hill), recovery=0.25) == approx(0.75 * (START + CLIMB))


def test_a_point_with_no_height_is_no_slope():
    plateau = [(0, 200), (900, 200), (950, 0), (1000, 200), (2000, 200)]
    assert kwh(over(plateau)) == approx(START)


def test_a_jump_in_height_is_no_slope():
    assert kwh(over([(0, 0), (1000, 0)], [(1000, 0.9), (2000, 0.9)])) == approx(START)


def test_resistance_is_paid_until_the_tram_brakes():
    starting, braking, weight = V50**2 / 2, V50**2 / 2.4, 40_000 * 9.81 / 3.6e6
    rolling = 0.005 * weight * (800 - braking)
    air = 0.002 * weight * (800 - braking - starting / 2)
    assert kwh(one_trip(), rolling_resistance=5) == approx(START + rolling)
    assert kwh(one_trip(), air_resistance=2) == approx(START + air)


def test_the_drive_loses_on_the_way_in_and_braking_gives_its_share_back():
    result = lossless(one_trip(), efficiency=0.8, recovery=0.3, rotating_mass=0.1).run()
    assert kpi(result, "energy_kwh") == approx(1.1 * START * (1 / 0.8 - 0.3))
    split = result.summary["energy"]
    expected = 1.1 * START / 0.8, 1.1 * START * 0.3
    assert (split["driving"], split["recovered"]) == approx(expected, abs=0.001)


def test_auxiliaries_run_through_the_layover():
    plan = straight_line().trip("Out", "AB", step=100).trip("Back", "BA", at=EIGHT + 900)
    result = lossless(plan, auxiliaries_kw=36).run()
    assert kpi(result, "energy_kwh") == approx(2 * START + 36 * (900 + 70.33) / 3600, abs=0.001)


def test_with_no_demand_a_share_of_the_places_is_taken():
    assert kwh(one_trip(), load=0.5, passenger_kg=80) == approx(START * 48 / 40)


def test_with_demand_each_stretch_has_its_own_load():
    plan = straight_line(2000, A=100, B=900, C=1700).trip("T", "ABC", at=EIGHT + 600, step=200)
    plan = demand(plan, ("A", "B", 100, 0, 300))
    assert kwh(plan, load=0.5, passenger_kg=80) == approx(START * (48 + 40) / 40)


def test_the_mass_goes_by_the_length_unless_it_is_given():
    plan = lossless(one_trip()).table("vehicles", VEHICLES, "tram,20,70,1,1.2")
    assert kpi(plan.run(), "energy_kwh") == approx(START * 26 / 40)
    plan.texts["edits.toml"] = '[[edit]]\nkind = "vehicle"\nvehicle_type = "tram"\ntonnes = 60\n'
    assert kpi(plan.run(), "energy_kwh") == approx(START * 60 / 40)


def test_a_mass_in_kilograms_is_refused():
    plan = one_trip().table("vehicles", f"{VEHICLES},tonnes", "tram,30,70,1,1.2,40000")
    [error] = plan.findings()
    assert "tonnes" in error.message


def test_a_red_light_costs_one_more_start():
    result = lossless(two_lights().trip("T", "ABC")).run()
    assert kpi(result, "energy_kwh") == approx(4 * START)
    assert result.light_delays["kwh"].to_list() == approx([START, START], rel=0.001)
    assert result.summary["energy"]["held_up"] == {"lights": approx(2 * START, rel=0.002)}


@pytest.mark.parametrize(("later", "seconds"), [((), SHORT), (("Back", "BA", EIGHT + 630), 0)])
def test_lost_time_costs_auxiliaries_only_where_no_layover_takes_it_up(later, seconds):
    plan = straight_line().equip("light", "L", 500, cycle=600, green=30, offset=60)
    plan.trip("T", "AB", step=70)
    result = lossless(plan.trip(*later) if later else plan, auxiliaries_kw=36).run()
    assert result.light_delays["kwh"].to_list() == approx([START + seconds / 100], rel=0.001)


def test_a_queue_has_its_energy_though_only_the_first_replication_is_logged():
    plan = lossless(straight_line(2000, A=100, B=900, C=1700).trip("T1", "ABC", step=400))
    plan.trip("T2", "AC", at=EIGHT + 60).set(operation__speed_ratio={"mean": 1, "sd": 1e-6})
    result = plan.run(replications=2)
    added = kpi(result, "energy_kwh") - 3 * START  # on a clear track, they start three times
    assert added >= START
    assert result.summary["energy"]["held_up"] == {"queues": approx(added, rel=0.002)}
    assert "in queues of trams, in the first replication" in result._repr_html_()


@pytest.mark.parametrize(("is_double", "starts"), [(True, 1), (False, 0)])
def test_moving_up_to_halt_again_is_another_start(is_double, starts):
    def with_places(is_double):
        plan = straight_line(2000, A=100, C=1700).stops(places=2, B=900)
        plan.trip("T1", "ABC", step=200).trip("T2", "ABC", at=EIGHT + 60, step=300)
        return kwh(plan.set(operation__double_halting=is_double))

    # From rest to rest over the 35 m of a place, it peaks at v² = 35 / (1/2 + 1/2.4).
    moving_up = START * 35 / (1 / 2 + 1 / 2.4) / V50**2
    assert with_places(is_double) == approx(4 * START + starts * moving_up, rel=0.02)


def test_a_diversion_counts_the_way_that_was_driven():
    plan = diverted().set(network__curve_acceleration=0)
    result = lossless(plan).run()
    longer = 2 * (abs(100 + 50j) - 100)
    assert kpi(result, "vehicle_km") == approx(3 * 2.7 + longer / 1000, abs=0.001)
    assert kpi(result, "energy_kwh") == approx((4 + 3 + 4) * START, rel=0.001)


@pytest.mark.parametrize(("weight", "tonnes", "warns"), [(40, "", 1), (2, "", 0), (40, 40, 0)])
def test_a_mass_in_the_column_weight_is_a_warning(weight, tonnes, warns):
    plan = straight_line().trip("T", "AB", step=100)
    plan.table("vehicles", f"{VEHICLES},weight,tonnes", f"tram,30,70,1,1.2,{weight},{tonnes}")
    assert [each.code for each in plan.findings("warning")] == ["vehicles.weight_like_mass"] * warns
