"""Writes one connected network out of several copies of a case.

The copies lie in a row. Track leads from each to the next, and a line runs over it every half hour:
along a route of the one city, and on along a route of the other.
"""

import csv
import shutil
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

import ezdxf
import numpy as np
from ezdxf.entities import Insert
from ezdxf.math import Bezier4P, Vec2

from simcore import Scenario, load_scenario
from simcore.clock import format_clock
from simcore.inputs.timetable.trips import Trip
from simcore.routes.paths import Pattern

_EAST = np.array([22_000.0, 0.0])  # m to the next copy, which is more than Kraków is wide
_BEND, _CHORDS = 1500.0, 400  # m over which the new track turns, and its pieces
_BEYOND, _BEFORE = 5.0, 50.0  # m from the one route's last stop, and to the other's first
_SPEED = 10.0  # m/s, as planned on the new track
_DEPARTURES = range(5 * 3600, 22 * 3600, 1800)
_NAMED = {"timetable.csv": ("trip", "line", "route", "stop"), "routes.csv": ("route", "switch")}

_Row = dict[str, str]


def write_copies(case: Path, count: int, folder: Path) -> Path:
    folder.mkdir()
    prefixes = [f"{chr(ord('A') + number)}-" for number in range(count)]
    for name in ("halting.csv", "scenario.toml"):
        shutil.copyfile(case / name, folder / name)
    link = _Link(load_scenario(case))
    through = {"timetable.csv": [row for pair in pairwise(prefixes) for row in link.rows(*pair)]}
    for name, columns in _NAMED.items():
        _copy_table(case / name, columns, prefixes, through.get(name, []), folder / name)
    _copy_drawing(case / "network.dxf", prefixes, link, folder / "network.dxf")
    return folder


class _Link:
    """From the end of the route that ends furthest east, to the next copy's most western start."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, trips = scenario, scenario.day.timetable.trips
        self._last = max(trips, key=lambda trip: self._place(trip, -1, 0.0)[0])
        self._first = min(trips, key=lambda trip: self._place(trip, 0, 0.0)[0])
        start, before = (self._place(self._last, -1, _BEYOND - back) for back in (0, 1))
        end, after = (self._place(self._first, 0, on - _BEFORE) + _EAST for on in (0, 1))
        bends = start + (start - before) * _BEND, end - (after - end) * _BEND
        curve = Bezier4P([Vec2(point) for point in (start, *bends, end)])
        self.points = np.array([(x, y) for x, y, *_ in curve.approximate(_CHORDS)])

    def rows(self, here: str, there: str) -> Iterator[_Row]:
        metres = np.linalg.norm(np.diff(self.points, axis=0), axis=1).sum()
        line = f"{here}{there}through"
        for departure in _DEPARTURES:
            onward = departure + self._last.duration + round(metres / _SPEED)
            for prefix, trip, start in (here, self._last, departure), (there, self._first, onward):
                for stop, time in zip(trip.stops, trip.departures, strict=True):
                    clock = format_clock(start + time - trip.departures[0])
                    named = {"trip": f"{line}-{departure}", "line": line, "route": line}
                    yield named | {"stop": prefix + stop, "arrival": clock, "departure": clock}

    def _place(self, trip: Trip, call: int, beyond: float) -> np.ndarray:
        path = self._scenario.network.parts[Pattern.of(trip)][call]
        return path.line.at(path.on_line(path.calls[call] + beyond))


def _copy_table(
    source: Path, columns: tuple[str, ...], prefixes: list[str], more: Iterable[_Row], target: Path
) -> None:
    with source.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    with target.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        for prefix in prefixes:
            writer.writerows(row | {name: prefix + row[name] for name in columns} for row in rows)
        writer.writerows(more)


def _copy_drawing(source: Path, prefixes: list[str], link: _Link, target: Path) -> None:
    document = ezdxf.readfile(source)
    space = document.modelspace()
    originals = list(space)
    for number, prefix in enumerate(prefixes):
        for original in originals:
            copy = original.copy()
            space.add_entity(copy)
            copy.translate(*(number * _EAST), 0)
            for attribute in copy.attribs if isinstance(copy, Insert) else ():
                if attribute.dxf.tag in ("ID", "NAME"):
                    attribute.dxf.text = prefix + attribute.dxf.text
        if number:
            points = link.points + (number - 1) * _EAST
            space.add_lwpolyline(points.tolist(), dxfattribs={"layer": "TRACK_FREE_LANE"})
    for original in originals:
        space.delete_entity(original)
    document.saveas(target)
