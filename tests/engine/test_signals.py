"""Block signals, and the tunnel in The Hague."""

import math
from itertools import pairwise

import numpy as np
import polars as pl
import pytest
from pytest import approx

import simcore
from simcore.examples.tunnel import tunnel
from simcore.findings import Findings
from simcore.scenario.scenario import draft_from_files
from tests.building import (
    EIGHT,
    HALTING,
    V50,
    VEHICLES,
    Plan,
    drive,
    fork,
    kinematic_time,
    straight_line,
)

SIGNAL, FRONT_PLACE, BLOCK_END = 85, 85 + 76 + 41, 85 + 76 + 41 + 46
V45, V35 = 45 / 3.6, 35 / 3.6


def the_tunnel(per_hour, **files):
    changed = {f"{name}.csv": text.encode() for name, text in files.items()}
    return draft_from_files("tunnel", tunnel(per_hour) | changed, {}, Findings()).finish()


def passing(motion, trip, x):
    """When the front passes x on a track along the real axis, and how fast."""
    start = motion.point(trip, 0).real
    piece = motion.of(trip).filter(pl.col("distance") <= x - start + 1e-4).row(-1, named=True)
    metres = max(x - start - piece["distance"], 0)
    speed = math.sqrt(piece["speed"] ** 2 + 2 * piece["acceleration"] * metres)
    return piece["time"] + (metres and 2 * metres / (piece["speed"] + speed)), speed


def aspects_met(motion, trips):
    """By the paper's rules, from where the tail of the tram before is."""
    for before, trip in pairwise(sorted(trips, key=lambda trip: passing(motion, trip, SIGNAL))):
        time, _ = passing(motion, trip, SIGNAL)
        is_gone = time > motion.of(before)["time"][-1]
        tail = math.inf if is_gone else motion.front(before, time).real - 30 + 0.01
        yield trip, "red" if tail < FRONT_PLACE else "yellow" if tail < BLOCK_END else "green"


@pytest.mark.parametrize("per_hour", [15, 22, 30, 40, 50, 60])
def test_in_the_tunnel_aspects_and_speeds_follow_the_papers_rules(per_hour):
    motion = drive(the_tunnel(per_hour), seed=per_hour)
    met = dict(aspects_met(motion, motion.visits["trip"].unique()))
    assert "red" not in met.values()
    assert "yellow" in met.values() or per_hour < 30
    for trip, aspect in met.items():
        fronts, speeds = (f(trip, motion.times(trip)) for f in (motion.front, motion.state))
        fastest = speeds[1][(fronts.real >= SIGNAL) & (fronts.real < BLOCK_END)].max()
        assert fastest <= V35 + 1e-6 if aspect == "yellow" else fastest == approx(V45)
    motion.assert_sound()


def test_the_tunnels_shortest_unhindered_headway_is_its_blocking_time():
    """From the sighting point to the tail's leaving the block, with a halt of 40 s in it."""
    sighting = SIGNAL * 1.2 / (1.0 + 1.2)  # where it would have to brake, still accelerating
    clears_after = kinematic_time(239, V45) + 40 + math.sqrt(2 * (BLOCK_END + 30 - 239))
    blocking = clears_after - math.sqrt(2 * sighting)

    def lost(headway):
        rows = ["trip,line,route,stop,arrival,departure"]
        for trip, start in (("T1", 0), ("T2", headway)):
            clock = f"08:{start // 60:02.0f}:{start % 60:06.3f}"
            rows += [f"{trip},1,r,{stop},{clock},{clock}" for stop in ("entrance", "stop", "exit")]
        motion = drive(the_tunnel(15, timetable="\n".join(rows)))
        return motion.running_time("T2", "entrance", "stop") - kinematic_time(239, V45)

    assert lost(blocking + 0.05) == approx(0, abs=0.002)
    assert lost(blocking - 3) > 0.01


def test_the_aspects_are_written_with_the_trajectories(tmp_path):
    simcore.run(the_tunnel(15), deterministic=True, out=tmp_path, trajectories=True)
    rows = pl.read_csv(tmp_path / "aspects.csv")
    assert rows["aspect"][:4].to_list() == ["green", "red", "yellow", "green"]
    clear = 7 * 3600 + kinematic_time(239, V45) + 40 + math.sqrt(2 * (BLOCK_END + 30 - 239))
    assert rows["time"][3] == approx(clear, abs=0.002)


def signalled(aspects, spacing=1000, kmh=50, length=30):
    plan = Plan().track(-500, 8000, kmh=kmh).stops(A=0, X=5 * spacing + 500, B=7900)
    for number in range(1, 8):
        plan.equip("signal", f"S{number}", spacing * number, aspects=aspects, yellow_kmh=36)
    return plan.table("vehicles", VEHICLES, f"t,{length},160,1,1.2")


def test_a_train_waits_at_a_red_signal_until_the_tail_ahead_has_left_the_block():
    plan = signalled(2, length=200).table("halting", HALTING, "X,*,constant,600")
    motion = plan.trip("T1", "AXB").trip("T2", "AB", at=EIGHT + 200).drive()
    assert motion.rests("T2") == approx([0, 5000, 7900], abs=0.001)
    assert passing(motion, "T2", 5000)[0] == approx(passing(motion, "T1", 6200)[0], abs=0.002)


def test_a_yellow_signal_lowers_the_speed_as_far_as_the_next():
    plan = signalled(3).table("halting", HALTING, "X,*,constant,600")
    motion = plan.trip("T1", "AXB").trip("T2", "AB", at=EIGHT + 300).drive()
    speeds = [passing(motion, "T2", x)[1] for x in (3500, 4000, 4500, 5000)]
    assert speeds == approx([V50, 10, 10, 0], abs=0.002)


@pytest.mark.parametrize(("aspects", "blocks"), [(2, 1), (3, 2)])
def test_the_shortest_headway_at_line_speed_is_the_blocking_time(aspects, blocks):
    speed = 120 / 3.6
    blocking = (speed**2 / 2.4 + blocks * 1000 + 200) / speed

    def slowest(headway):
        plan = signalled(aspects, kmh=120, length=200).table("halting", HALTING, "*,*,constant,0")
        motion = plan.trip("T1", "AB").trip("T2", "AB", at=EIGHT + headway).drive()
        fronts, (_, speeds) = (f("T2", motion.times("T2")) for f in (motion.front, motion.state))
        return speeds[(fronts.real > 1500) & (fronts.real < 5000)].min()

    assert slowest(math.ceil(blocking) + 1) == approx(speed, abs=0.001)
    assert slowest(math.floor(blocking) - 1) < speed - 0.1


def test_two_signals_before_a_merge_let_one_vehicle_at_a_time_into_the_block():
    plan = fork().equip("signal", "R", 100, direction="W")
    plan.equip("signal", "L", 100 * np.exp(1j * math.radians(10)), direction="W")
    motion = plan.trip("T1", "RA").trip("T2", "LA").drive()
    assert abs(motion.rests("T2")[1]) == approx(100, abs=0.001)
    assert motion.time_at("T2", 98 * np.exp(1j * math.radians(10))) > motion.departure("T1", "A")


@pytest.mark.parametrize(
    ("point", "attributes", "code"),
    [
        (500 + 99j, {}, "equipment.off_track"),
        (500, {"direction": "N"}, "equipment.off_track"),
        (500, {"direction": "up"}, "table.bad_value"),
        (500, {"aspects": 4}, "table.bad_value"),
    ],
)
def test_a_signal_that_makes_no_sense_is_a_finding_at_its_place(point, attributes, code):
    plan = straight_line().equip("signal", "S", point, **attributes).trip("T", "AB")
    assert [(finding.code, finding.x) for finding in plan.findings()] == [(code, 500)]


def test_nobody_is_cleared_into_a_block_that_one_who_holds_its_junction_waits_for():
    """The branch is single track, so its trams hold the junction long before their signal."""
    plan = fork().stops(H=-100, Q=150).equip("signal", "R", 200, direction="W")
    plan.equip("signal", "L", 100 * np.exp(1j * math.radians(10)), direction="W")
    plan.trip("Out", "HL", at=EIGHT + 900).trip("Branch", "LA", at=EIGHT + 1)
    plan.table("halting", HALTING, "Q,*,constant,60")
    plan.trip("Main", "RQA").drive().assert_sound()
