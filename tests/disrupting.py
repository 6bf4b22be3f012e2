"""Disruptions, and networks on which vehicles can avoid them."""

from tests.building import EIGHT, Plan
from tests.layouts import double_track, with_stubs

HEADER = "disruption,start,end,from_stop,to_stop,x,y,radius,speed_kmh,trip,response"


def disrupted(plan, kind, start="08:00", end="08:10", **cells):
    cells = {"disruption": kind, "start": start, "end": end} | cells
    row = ",".join(str(cells.get(name, "")) for name in HEADER.split(","))
    return plan.table("disruptions", HEADER, row)


def with_bypass():
    plan = Plan().track(0, 3000).track(700, 800 + 50j, 1500 + 50j, 1600)
    plan.stops(A=100, B=500, C=1200, D=2000, E=2800)
    for name, at in (("Before", -900), ("During", 0), ("After", 900)):
        plan.trip(name, "ABCDE", at=EIGHT + at, step=100)
    return plan


def diverted():
    """The trip "During" takes the bypass, 50 m to the north, and misses C."""
    return disrupted(with_bypass(), "closure", x=1000, y=0, response="divert")


def turned_short():
    """East and West swap vehicles at the closure. Nothing takes up the rest of Lone."""
    plan = with_stubs(double_track()).track(600, 560 + 4j).track(840, 800 + 4j)
    plan.trip("East", "WABCDE", step=90, block="V").trip("West", "EdcbaW", step=90, block="U")
    plan.trip("Lone", "BCD", at=EIGHT + 400, step=90, line="2")
    return disrupted(plan, "closure", x=700, y=2, response="short_turn")
