"""Small services whose vehicles, kilometres, hours and energy follow from arithmetic."""

from functools import partial

import pytest

from tests.building import EIGHT, HALTING, V50, VEHICLES, Plan

approx = partial(pytest.approx, rel=1e-5)

START = 0.5 * 40_000 * V50**2 / 3.6e6  # kWh to bring 40 t to 50 km/h
PRICES = {"cost__per_km": 2, "cost__per_hour": 50, "cost__per_vehicle": 300, "cost__per_kwh": 0.5}
_LOSSES = ("rolling_resistance", "air_resistance", "rotating_mass", "recovery", "auxiliaries_kw")


def lossless(plan, **energy):
    """Trams of 40 t that run empty, lose nothing, and halt for no time."""
    settings = dict.fromkeys((*_LOSSES, "load"), 0) | {"efficiency": 1} | energy
    plan.table("vehicles", f"{VEHICLES},tonnes,capacity", "tram,30,70,1,1.2,40,200")
    plan.table("halting", HALTING, "*,*,constant,0,,,")
    return plan.set(**{f"energy__{key}": value for key, value in settings.items()})


def with_tracks(plan, stops, y=0j):
    """A track each way, with the stops between them."""
    plan.track(y, 1000 + y).track(4j + y, 1000 + 4j + y)
    return plan.stops(**{stops[0]: 100 + 2j + y, stops[1]: 900 + 2j + y})


def shuttle(headway=600, hours=1, plan=None, line="1", stops="AB"):
    """It leaves both ends at every headway, and is given 400 s for its 800 m."""
    plan = plan or with_tracks(Plan(), stops)
    for at in range(0, hours * 3600, headway):
        for way in (stops, stops[::-1]):
            plan.trip(f"{line}-{way}-{at}", way, at=EIGHT + at, step=400, line=line)
    return plan


def two_lines(lines="12"):
    """Each runs 12 trips with 2 vehicles, on a track of its own."""
    plan = with_tracks(with_tracks(Plan(), "AB"), "CD", 2000j)
    for line in lines:
        shuttle(plan=plan, line=line, stops={"1": "AB", "2": "CD"}[line])
    return plan
