"""Single track and turn-backs, worked by blocks that stay on the track under heavy delays."""

import random

from tests.building import EIGHT, HALTING, QUARTER_TURN, VEHICLES, Plan, with_passing_loop

SECTION = 800


def delayed(plan, layover="on_track", no_room="wait"):
    plan.table("halting", HALTING, "*,*,lognormal,40,60,1,600")
    plan.table("entry_delays", "probability,distribution,mean", "0.7,exponential,300")
    plan.set(operation__no_room=no_room)
    return plan.set(operation__layover=layover, operation__speed_ratio__sd=0.2)


def shuttle(plan, block, stops, at, trips=4, step=90, layover=120, vehicle=""):
    """There and back again."""
    for number in range(trips):
        calls = stops[:: -1 if number % 2 else 1]
        plan.trip(f"{block}-{number}", calls, at=at, step=step, block=block, vehicle=vehicle)
        at += step * (len(stops) - 1) + layover
    return plan


def single_line(loops, loop_length=140):
    """Stubs at A and Z, a stop in each loop (1, 2, ...), and one in each section (a, b, ...)."""
    end = SECTION * (loops + 1)
    plan = Plan().track(0, end).stops(A=10, Z=end - 10)
    names = "A"
    for number in range(loops + 1):
        names += "abcde"[number]
        plan.stops(**{names[-1]: SECTION * (number + 0.5)})
        if number < loops:
            middle, names = SECTION * (number + 1), names + str(number + 1)
            with_passing_loop(plan, middle - loop_length / 2, middle + loop_length / 2)
            plan.sheet.stop(names[-1], middle + 15)
            plan.sheet.stop(names[-1], middle - 15 + 4j)
    return plan, names + "Z"


def line_with_loops(loops, vehicles):
    plan, stops = single_line(loops)
    for number in range(vehicles):
        shuttle(plan, f"V{number}", stops[:: -1 if number % 2 else 1], EIGHT + 200 * number)
    return delayed(plan)


def double_track(length=1500):
    """Out along the real axis, and back 4 m to the left of it. Stops are letters and primes."""
    plan = Plan().track(0, length).track(4j, length + 4j)
    plan.stops(A=100, B=500, C=900, D=1300)
    return plan.stops(a=70 + 4j, b=470 + 4j, c=870 + 4j, d=1270 + 4j)


def with_stubs(plan, length=1500, stub=80):
    """Both tracks run into one at each end, where W and E are."""
    plan.track(length + 4j, length + 40).track(length, length + 40, length + 40 + stub)
    plan.track(4j, -40).track(0, -40, -40 - stub)
    return plan.stops(W=-35 - stub, E=length + 35 + stub)


def stub_terminus():
    plan = with_stubs(double_track())
    for number in range(5):
        for turn in range(4):
            at, stops = EIGHT + 100 * number + 600 * turn, ("WABCDE", "EdcbaW")[turn % 2]
            plan.trip(f"V{number}-{turn}", stops, at=at, step=70, block=f"V{number}")
    return delayed(plan)


def turn_back_with_oncoming_traffic():
    plan, stops = single_line(2)
    shuttle(plan, "Short", "Aa1b", EIGHT, trips=6)
    shuttle(plan, "Other", "Zc2b", EIGHT + 60, trips=6)
    for number in range(4):
        shuttle(plan, f"V{number}", stops[:: -1 if number % 2 else 1], EIGHT + 150 * number)
    return delayed(plan)


def side_branch():
    plan, stops = single_line(2)
    plan.track(1300, 1400 - 20j, 1900 - 300j).stops(Y=1880 - 288.8j)
    for number in range(2):
        shuttle(plan, f"Branch{number}", "Aa1bY"[:: -1 if number else 1], EIGHT + 100)
        shuttle(plan, f"Main{number}", stops[:: -1 if number else 1], EIGHT)
    return delayed(plan)


def ends_inside_a_section():
    plan, stops = single_line(2)
    for number in range(2):
        shuttle(plan, f"V{number}", stops[:: -1 if number else 1], EIGHT)
    for number, calls in enumerate(("a1b", "b1a", "b2c", "c2b1", "Aa", "cZ", "1b")):
        plan.trip(f"Extra{number}", calls, at=EIGHT + 250 * number, step=60)
    return delayed(plan)


LAYOUTS = {
    "one loop": lambda: line_with_loops(1, 3),
    "one loop and more vehicles than places": lambda: line_with_loops(1, 6),
    "three loops": lambda: line_with_loops(3, 7),
    "stub terminus": stub_terminus,
    "turn-back with oncoming traffic": turn_back_with_oncoming_traffic,
    "side branch": side_branch,
    "trips that end inside a section": ends_inside_a_section,
}


def random_layout(seed):
    """Loops that some vehicles do not fit, blocks that turn anywhere, and signals anywhere."""
    chance = random.Random(seed)
    loops = chance.randint(0, 3)
    plan, stops = single_line(loops, chance.uniform(110, 330))
    routes = [stops]
    if loops and chance.random() < 0.5:
        plan.track(1300, 1400 - 20j, 1900 - 300j).stops(Y=1880 - 288.8j)
        routes.append("Aa1bY")
    plan.table("vehicles", VEHICLES, "a,30,70,1,1.2", "b,55,40,0.8,1", "c,14,50,1,1.2")
    for number in range(chance.randint(2, 9)):
        route = chance.choice(routes)
        ends = [index for index, stop in enumerate(route) if not stop.isdigit()]
        first, last = chance.choice([(0, len(route) - 1), sorted(chance.sample(ends, 2))])
        calls = route[first : last + 1][:: chance.choice([1, -1])]
        at, trips = EIGHT + chance.randrange(900), chance.randint(1, 5)
        shuttle(plan, f"V{number}", calls, at, trips, vehicle=chance.choice("aabc"))
    for number in range(chance.choice([0, 0, 4, 12])):
        at = chance.uniform(0, SECTION * (loops + 1))
        options = {"aspects": chance.choice([2, 3]), "direction": chance.choice(["E", "W", ""])}
        plan.equip("signal", f"S{number}", at, **options)
    if chance.random() < 0.3:
        plan.equip("light", "L", chance.uniform(0, SECTION), cycle=90, green=20)
    if chance.random() < 0.3:
        plan.table("layovers", "stop,layover", f"{chance.choice('AZa')},off_track")
    return delayed(plan)


def terminal_loop(tracks=1):
    """In along the real axis past A and B to C, round a loop, and back from c past b to a.

    The loop's second track lies outside the first, and has no platform.
    """
    plan = Plan().track(0, 1000).track(1000 + 60j, 60j)
    plan.track(1000, 1100, 1130 + 30j, 1100 + 60j, 1000 + 60j, bulges=[0, *[QUARTER_TURN] * 2])
    if tracks > 1:
        outer = 1000, 1040 - 5j, 1100 - 5j, 1135 + 30j, 1100 + 65j, 1040 + 65j, 1000 + 60j
        plan.track(*outer, bulges=[0, 0, *[QUARTER_TURN] * 2])
    plan.stops(A=100, B=500, C=950, c=950 + 60j, b=500 + 60j, a=100 + 60j)
    plan.table("vehicles", f"{VEHICLES},bidirectional", "t,30,70,1,1.2,no")
    return plan.set(operation__layover="on_track")


def turning(plan, block, arrives, leaves):
    """A vehicle that is due at C and away from c, so many minutes after eight."""
    plan.trip(f"{block} in", "ABC", EIGHT + 60 * arrives - 180, 90, line=block, block=block)
    return plan.trip(f"{block} out", "cba", EIGHT + 60 * leaves, 90, line=block, block=block)
