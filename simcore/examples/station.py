"""The station of the paper on nested simulation: 46 trains in two hours, and a pass to warm up.

Trains, delays, weights and lists of tracks are those of its Tables 5 and 6. The throats, signals,
speeds and times are assumed, since its figures were not at hand.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from simcore.clock import format_clock
from simcore.examples.sheet import Sheet
from simcore.inputs.files.recognition import DRAWING, SETTINGS, TIMETABLE

_END, _HOME, _LINE_KMH, _SWITCH_KMH = 10_000, 1200, 140, 60
# Trains of the single-track branch pass each other just outside the station.
_BRANCH, _SOUTH, _LOOP = -1300 - 60j, -8000 - 3400j, 500
_TRACKS = {"1": 0j, "2": 5j, "3": -10j, "4": 15j, "6": 20j, "8": 25j}
_STARTER = 230
_START, _WARM_UP = 7 * 3600 + 53 * 60, 150 * 60
_HALT = 60
_OVER_SWITCHES = {("C2", "S1"): 49, ("S1", "C3"): 67, ("C3", "E1"): 15}  # s more than in a line


class _Train(NamedTuple):
    length: int
    kmh: int
    acceleration: float
    braking: float
    weight: float
    delay_chance: float
    mean_delay: int


class _Line(NamedTuple):
    train: str
    start: str
    end: str
    tracks: str
    number: int
    trains: int
    first: float  # minutes after the start
    every: int


_TRAINS = {
    "express": _Train(202, 140, 0.5, 0.6, 1.8, 0.5, 420),
    "regio": _Train(158, 120, 0.8, 0.8, 1.0, 0.33, 270),
    "short regio": _Train(79, 120, 0.8, 0.8, 1.0, 0.33, 270),
    "cargo": _Train(336, 100, 0.25, 0.4, 0.2, 0.5, 1800),
}
# The first departures are such that trains on time never hinder each other.
_LINES = {
    "R1": _Line("express", "E2", "W2", "2413", 750, 5, 4.5, 30),
    "R2": _Line("express", "W1", "E1", "1324", 751, 5, 0, 30),
    "Os1": _Line("regio", "E2", "W2", "2413", 7800, 12, 9, 10),
    "Os2": _Line("regio", "W1", "E1", "1324", 7801, 12, 4, 10),
    "Os3": _Line("short regio", "E2", "S1", "2413", 7900, 4, 15.5, 30),
    "Os4": _Line("short regio", "S1", "E1", "3124", 7901, 4, 15.5, 30),
    "Pn1": _Line("cargo", "E2", "W2", "2468", 60000, 2, 12, 60),
    "Pn2": _Line("cargo", "W1", "E1", "1268", 60001, 2, 20.5, 60),
}
_ENDS = {"W1": -_END + 0j, "E1": _END + 0j, "E2": _END + 5j, "W2": -_END + 5j, "S1": _SOUTH}


def station() -> dict[str, bytes]:
    tables = {
        TIMETABLE: ["trip,line,stop,arrival,departure,vehicle_type", *_timetable()],
        "vehicles.csv": [
            "vehicle_type,length,max_speed_kmh,acceleration,braking,weight",
            *(",".join(map(str, (name, *train[:5]))) for name, train in _TRAINS.items()),
        ],
        "entry_delays.csv": [
            "line,probability,distribution,mean",
            *(
                f"{name},{train.delay_chance},exponential,{train.mean_delay}"
                for name, train in ((name, _TRAINS[line.train]) for name, line in _LINES.items())
            ),
        ],
        "halting.csv": [
            "stop,distribution,mean",
            f"*,constant,{_HALT}",
            *(f"{e},constant,0" for e in _ENDS),
        ],
        "tracks.csv": [
            "line,stop,alternative",
            *(
                f"{name},C{line.tracks[0]},C{other}"
                for name, line in _LINES.items()
                for other in line.tracks[1:]
            ),
        ],
        SETTINGS: ["[kpi]", f"warm_up = {_WARM_UP}", "", "[dispatch]", 'policy = "priority"'],
    }
    files = {name: "\n".join([*rows, ""]).encode() for name, rows in tables.items()}
    return {DRAWING: _drawing().dxf(), **files}


def _drawing() -> Sheet:
    sheet = Sheet()
    for track in ("1", "2"):
        sheet.track(-_END - 400 + _TRACKS[track], _END + 400 + _TRACKS[track], kmh=_LINE_KMH)
    ladders = {"3": (0j, 560), "4": (5j, 560), "6": (15j, 400), "8": (20j, 320)}
    for track, (leaves, x) in ladders.items():
        inner = x - 15 * abs(_TRACKS[track] - leaves)
        points = (-x + leaves, -inner + _TRACKS[track], inner + _TRACKS[track], x + leaves)
        sheet.track(*points, kmh=_SWITCH_KMH)
    for side in (-1, 1):
        sheet.track(side * 900, side * 820 + 5j, kmh=_SWITCH_KMH)
        sheet.track(side * 780 + 5j, side * 700, kmh=_SWITCH_KMH)
    sheet.track(-940, -1090 - 10j, _BRANCH, kmh=_SWITCH_KMH)
    sheet.track(
        _BRANCH, _on_branch(_LOOP), _SOUTH, _on_branch(abs(_SOUTH - _BRANCH) + 200), kmh=120
    )
    sheet.track(
        _BRANCH, _on_branch(80, 5), _on_branch(_LOOP - 80, 5), _on_branch(_LOOP), kmh=_SWITCH_KMH
    )
    for name, point in _ENDS.items():
        sheet.stop(name, point, {"W": "West", "E": "East", "S": "South"}[name[0]] + f" {name[1]}")
    for track, y in _TRACKS.items():
        for side, way in ((1, "E"), (-1, "W")):
            sheet.equipment("signal", f"{way}{track}", side * _STARTER + y, direction=way)
        sheet.stop(f"C{track}", y, f"Central {track}")
    for x in (
        *range(-_END + 50, -_HOME - 1000, 1500),
        -_HOME,
        *range(_HOME + 500, _END - 1000, 1500),
    ):
        sheet.equipment("signal", f"E at {x / 1000:g}", x, direction="E")
        sheet.equipment("signal", f"W at {-x / 1000:g}", -x + 5j, direction="W")
    sheet.equipment("signal", "From South", _on_branch(110, 5), direction="E")
    return sheet


def _on_branch(metres: float, aside: float = 0.0) -> complex:
    """`aside` is to the right of trains that come from the south."""
    return _BRANCH + (metres + aside * 1j) * (_SOUTH - _BRANCH) / abs(_SOUTH - _BRANCH)


def _timetable() -> Iterator[str]:
    for suffix, begins in (("w", _START - _WARM_UP), ("", _START)):
        for name, line in _LINES.items():
            for turn in range(line.trains):
                start = begins + 60 * (line.first + turn * line.every)
                for stop, *times in _calls(line):
                    clocks = ",".join(format_clock(start + time) for time in times)
                    yield f"{line.number + 2 * turn}{suffix},{name},{stop},{clocks},{line.train}"


def _calls(line: _Line) -> Iterator[tuple[str, int, int]]:
    """Seconds into the trip. There is no time to spare, so a train cannot make up its delay."""
    train, time = _TRAINS[line.train], 0
    speed, points = train.kmh / 3.6, _ENDS | {f"C{track}": y for track, y in _TRACKS.items()}
    changes = speed / (2 * train.acceleration) + speed / (2 * train.braking)
    stops = [line.start, *[f"C{line.tracks[0]}"] * (line.train != "cargo"), line.end]
    yield line.start, 0, 0
    for pair in pairwise(stops):
        metres, halt = abs(points[pair[1]] - points[pair[0]]), _HALT * (pair[1] != line.end)
        time += math.ceil(metres / speed + changes + _OVER_SWITCHES.get(pair, 0))
        yield pair[1], time, time + halt
        time += halt
