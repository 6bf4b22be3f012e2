"""A small builder of scenarios. Points are complex numbers, and times are seconds."""

import cmath
import math
import pickle
from dataclasses import dataclass, field
from itertools import pairwise

import polars as pl

import simcore
from simcore.clock import format_clock
from simcore.examples.sheet import Sheet
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import replicate
from simcore.findings import Findings
from simcore.kpis.schedule import Schedule
from simcore.results import tables
from simcore.scenario.scenario import draft_from_files
from simcore.studies.inspection import describe
from tests.motion import Motion

EIGHT = 8 * 3600
V50 = 50 / 3.6
QUARTER_TURN = math.tan(math.pi / 8)  # the bulge of 90° to the left
VEHICLES = "vehicle_type,length,max_speed_kmh,acceleration,braking"
HALTING = "stop,line,distribution,mean,sd,min,max"


def kinematic_time(metres, speed=V50, acceleration=1.0, braking=1.2):
    """From rest to rest, where the distance is long enough to reach the speed."""
    return metres / speed + speed / (2 * acceleration) + speed / (2 * braking)


_DRAWINGS = {}


def _dxf(sheet):
    """Many tests share a drawing, and writing it takes longer than running it."""
    if (key := pickle.dumps(sheet)) not in _DRAWINGS:
        _DRAWINGS[key] = sheet.dxf()
    return _DRAWINGS[key]


@dataclass
class Plan:
    sheet: Sheet = field(default_factory=Sheet)
    rows: list = field(default_factory=list)
    texts: dict = field(default_factory=dict)
    settings: dict = field(default_factory=dict)

    def track(self, *points, **options):
        self.sheet.track(*map(complex, points), **options)
        return self

    def stops(self, places=1, **points):
        for stop, point in points.items():
            self.sheet.stop(stop, complex(point), places=places)
        return self

    def trip(
        self, name, stops, at=EIGHT, step=0, line="1", route="", vehicle="", timing=(), block=""
    ):
        """With no `step` every stop is due at once, so the trip is never held on its way."""
        for number, stop in enumerate(stops):
            clock = format_clock(at + number * step)
            way = route or "".join(stops)
            point = "yes" if stop in timing else ""
            self.rows.append(
                f"{name},{line},{way},{stop},{clock},{clock},{vehicle},{point},{block}"
            )
        return self

    def equip(self, kind, name, point, **attributes):
        self.sheet.equipment(kind, name, complex(point), **attributes)
        return self

    def table(self, name, *rows):
        self.texts[f"{name}.csv"] = "\n".join(rows) + "\n"
        return self

    def set(self, **settings):
        """Takes keys like operation__hold."""
        self.settings |= {key.replace("__", "."): value for key, value in settings.items()}
        return self

    def files(self):
        header = "trip,line,route,stop,arrival,departure,vehicle_type,timing_point,block"
        texts = {"timetable.csv": "\n".join([header, *self.rows]) + "\n", **self.texts}
        encoded = {name: t if isinstance(t, bytes) else t.encode() for name, t in texts.items()}
        return {"network.dxf": _dxf(self.sheet), **encoded}

    def write(self, folder):
        folder.mkdir(exist_ok=True)
        for name, content in self.files().items():
            (folder / name).write_bytes(content)
        return folder

    def draft(self):
        return draft_from_files("test", self.files(), self.settings, Findings())

    def load(self):
        return self.draft().finish()

    def inspect(self):
        return describe(self.draft())

    def findings(self, severity="error"):
        return [finding for finding in self.draft().findings if finding.severity == severity]

    def run(self, **options):
        return simcore.run(self.load(), **options)

    def drive(self, seed=None):
        """One replication with its motion; deterministic unless a seed is given."""
        return drive(self.load(), seed)


def drive(scenario, seed=None):
    options = RunOptions(seed=seed or 0, deterministic=seed is None, trajectories=True)
    replication = replicate(scenario, options, 1)
    planned = tables.planned_visits(Schedule.of(scenario))
    return Motion(
        tables.stop_visits(planned, 1, replication.arrivals, replication.departures),
        tables.trajectories(scenario, replication),
        tables.paths(scenario),
        replication.events,
        replication.knock_on,
    )


def straight_line(length=1000, kmh=50, **stops):
    return Plan().track(0, length, kmh=kmh).stops(**(stops or {"A": 100, "B": 900}))


def crossing(height=0, **stops):
    """Two tracks at right angles through the origin: W to E, and S to N."""
    plan = Plan().track(-600, 600).track(-600j, 600j, height=height)
    return plan.stops(**({"W": -400, "E": 400, "S": -400j, "N": 400j} | stops))


def fork():
    """A trunk from A that parts at the origin: straight on to R, and 10° to the left to L."""
    left = cmath.rect(1, math.radians(10))
    plan = Plan().track(-600, 0).track(0, 600).track(0, 600 * left)
    return plan.stops(A=-400, R=400, L=400 * left)


def with_passing_loop(plan, start, end, aside=4j):
    """Adds a second track beside one that lies on the real axis."""
    return plan.track(start, start + 40 + aside, end - 40 + aside, end)


def full_ring():
    """Four trams, each exactly the gap behind the next."""
    plan = Plan().track(22, 22j, -22, -22j, 22, bulges=[QUARTER_TURN] * 4)
    plan.stops(A=22, B=22j, C=-22, D=-22j)
    for name in ("ABC", "BCD", "CDA", "DAB"):
        plan.trip(name, name)
    return plan.table("vehicles", VEHICLES, f"t,{11 * math.pi - 5},70,1,1.2")


def in_pieces(plan, points):
    for start, end in pairwise(points):
        plan.track(start, end)
    return plan


def kpi(result, name, line="*", stop="*", column="mean"):
    rows = result.kpis.filter(pl.col("kpi") == name, pl.col("line") == line, pl.col("stop") == stop)
    return rows[column].item()
