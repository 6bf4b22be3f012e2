"""Generated networks for property tests: a grid of streets, with random lines at a heavy load."""

import cmath
import random
from dataclasses import replace
from itertools import accumulate, pairwise

from simcore.examples.sheet import Line, Sheet
from simcore.examples.town import Street, Town
from tests.building import EIGHT, HALTING, VEHICLES, Plan

STEPS = (1, -1, 1j, -1j)


def random_town(seed, trips_per_route=4):
    """Blocks can be so short that a tram barely fits between two junctions, or does not."""
    chance = random.Random(seed)
    size = chance.randint(1, 3)
    xs, ys = (list(accumulate([0, 330, *_blocks(chance, size - 1), 330])) for _ in range(2))
    walks = [_walk(chance, size) for _ in range(chance.randint(2, 5))]
    corners = {str(c): complex(xs[int(c.real)], ys[int(c.imag)]) for walk in walks for c in walk}
    routes = [[str(cell) for cell in walk] for walk in walks]
    streets = {}
    for pair in (pair for route in routes for pair in pairwise(route)):
        length = abs(corners[pair[0]] - corners[pair[1]])
        stops = ["Stop"] if length > 150 and chance.random() < 0.7 else []
        street = Street(*pair, chance.choice([15, 35, 50]), stops, chance.randint(1, 2))
        streets.setdefault(frozenset(pair), street)
    town = Town(corners, streets.values())
    town.lay(routes, crossed_loops=[route[0] for route in routes if chance.random() < 0.3])

    plan = Plan(town.sheet)
    plan.table("vehicles", VEHICLES, "a,30,70,1,1.2", "b,14,40,1.4,2", "c,43,60,0.7,0.9")
    plan.table("halting", HALTING, "*,*,lognormal,20,15,2,120")
    plan.table("entry_delays", "probability,distribution,mean", "0.5,exponential,40")
    plan.set(operation__speed_ratio__sd=0.15, operation__double_halting=chance.random() < 0.5)
    for line, way in enumerate([each for route in routes for each in (route, route[::-1])]):
        stops = [call.stop for call in town.calls(way)]
        for number in range(trips_per_route):
            first = chance.choice([0, 0, chance.randrange(len(stops) - 1)])
            last = chance.choice([len(stops), len(stops), chance.randint(first + 2, len(stops))])
            plan.trip(
                f"T{line}-{number}",
                stops[first:last],
                at=EIGHT + chance.randrange(60 * trips_per_route),
                step=chance.choice([0, 60]),
                line=str(line),
                vehicle=chance.choice("aabc"),
            )
    return plan


def redrawn(plan, seed, shuffle=False, reverse=False, angle=0.0, mirror=False):
    """The same network as another draughtsman would have saved it."""
    chance = random.Random(seed)

    def moved(point):
        point = point.conjugate() if mirror else point
        return point * cmath.rect(1, angle) + (500_000 + 5_500_000j if angle else 0)

    lines = []
    for line in plan.sheet.lines:
        points = [moved(point) for point in line.points]
        bulges = [-bulge if mirror else bulge for bulge in line.bulges]
        if reverse and chance.random() < 0.5:
            points, bulges = points[::-1], [-bulge for bulge in bulges[-2::-1]] + [0.0]
        lines.append(Line(points, bulges, line.kmh, line.height))
    blocks = [replace(block, point=moved(block.point)) for block in plan.sheet.blocks]
    if shuffle:
        chance.shuffle(lines)
        chance.shuffle(blocks)
    settings = plan.settings | {"network.driving_side": "left" if mirror else "right"}
    return replace(plan, sheet=Sheet(lines, blocks), settings=settings)


def _blocks(chance, count):
    return [
        chance.choice([chance.uniform(125, 150), chance.uniform(160, 400)]) for _ in range(count)
    ]


def _walk(chance, size):
    """From outside the grid, through it without meeting itself, and out again."""

    def inside(cell):
        return 1 <= cell.real <= size and 1 <= cell.imag <= size

    while True:
        cell = complex(chance.randint(1, size), chance.randint(1, size))
        walk = [cell + chance.choice(STEPS), cell]
        while inside(walk[-1]):
            walk.append(walk[-1] + chance.choice(STEPS))
        if not inside(walk[0]) and len(set(walk)) == len(walk):
            return walk
