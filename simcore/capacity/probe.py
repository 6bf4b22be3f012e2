"""A small model in which trams come to one place as fast as it lets them through.

A fixed number of vehicles go round: each enters again as soon as it has left, and takes the moves
in the place's own mix. So they gather before whichever move gives way first, and that mix holds.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats
from simcore.capacity.courses import CourseRows
from simcore.clock import DAY
from simcore.model import layout
from simcore.model.building import COURSES_AT_ONCE
from simcore.model.layout import Model
from simcore.model.passenger_layout import no_connections, no_demand, no_guide
from simcore.model.records import NONE, as_array, concatenated, records

_ROUNDS = 32


class Leg(NamedTuple):
    """A part of one of the day's movements. Any after a tram's first starts in place."""

    movement: int
    course: CourseRows


Tram = tuple[Leg, ...]


class Probe(NamedTuple):
    model: Model
    ends: NDArray[np.int64]  # by round and vehicle, the last movement of that tram


def build_probe(
    model: Model,
    trams: Sequence[Tram],
    vehicles: int,
    time: float,
    *,
    has_hold_ups: bool = False,
    halts: Mapping[int, Floats] | None = None,
    layover: float | None = None,
) -> Probe:
    """Lights keep their green times of `time`. `halts` replace those of some visits' keys."""
    mixed = _evenly_mixed(trams)
    order = [
        mixed[(vehicle * len(mixed) // vehicles + turn) % len(mixed)]
        for turn in range(_ROUNDS)
        for vehicle in range(vehicles)
    ]
    legs = [leg for tram in order for leg in tram]
    courses = {
        each: number for number, each in enumerate(dict.fromkeys(leg.course for leg in legs))
    }
    ends = np.cumsum([len(tram) for tram in order]) - 1
    turns = layover is not None
    probe = model._replace(
        **_course_tables(model, [*courses], is_tight=turns),
        **_frozen_lights(model, time),
        movements=_movements(model, legs, courses, ends, vehicles, layover),
        visits=_visits(model, legs, has_hold_ups=has_hold_ups),
        parts=np.zeros(len(legs), dtype=np.int64),
        heights=np.zeros(0),
        guide=no_guide(),
        demand=no_demand(),
        connections=no_connections(),
        platform_count=1,
        trial_holds=COURSES_AT_ONCE * (vehicles + 1) * model.most_holds * turns,
        orders_single_track=False,
    )
    return Probe(_with_halts(probe, halts or {}), ends.reshape(_ROUNDS, vehicles))


def _evenly_mixed(trams: Sequence[Tram]) -> list[Tram]:
    """Each way through the place comes at even intervals."""
    ways = [tuple(leg.course.steps["resource"].tobytes() for leg in tram) for tram in trams]
    counts, seen, ranks = Counter(ways), Counter[object](), []
    for way in ways:
        ranks.append((seen[way] + 0.5) / counts[way])
        seen[way] += 1
    return [trams[number] for number in np.argsort(ranks, kind="stable").tolist()]


def _course_tables(model: Model, cuts: Sequence[CourseRows], *, is_tight: bool) -> dict[str, Any]:
    """The model's tables for the cut courses. Its zones and claims are not cut."""
    tables = {"courses": as_array(model.courses)[[cut.number for cut in cuts]]}
    courses = tables["courses"]
    for name, first in (
        ("steps", "step"),
        ("passages", "passage"),
        ("gates", "gate"),
        ("calls", "call"),
    ):
        parts = [getattr(cut, name) for cut in cuts]
        tables[name] = as_array(concatenated(getattr(layout, first.title()), parts))
        courses[f"first_{first}"] = np.cumsum([0, *map(len, parts[:-1])])
    courses["last_call"] = np.append(courses["first_call"][1:], len(tables["calls"])) - 1
    courses["entry"] = [cut.entry for cut in cuts]
    tables["calls"]["visit"] = np.concatenate([np.arange(len(cut.calls)) for cut in cuts])
    tables["calls"]["detour"] = NONE
    tables["passages"]["is_tight"] &= is_tight
    return tables


def _frozen_lights(model: Model, time: float) -> dict[str, Any]:
    controls, greens = as_array(model.controls).copy(), as_array(model.greens).copy()
    current = np.flatnonzero(greens["until"] > time % DAY)
    is_light = controls["kind"] == layout.LIGHT
    controls["first_green"][is_light] = current[
        np.searchsorted(current, controls["first_green"][is_light])
    ]
    greens["until"] = np.inf
    return {"controls": controls, "greens": greens}


def _movements(
    model: Model,
    legs: Sequence[Leg],
    courses: Mapping[CourseRows, int],
    ends: NDArray[np.int64],
    vehicles: int,
    layover: float | None,
) -> Any:
    rows, numbers = as_array(model.movements)[[leg.movement for leg in legs]], np.arange(len(legs))
    starts = np.append(0, ends[:-1] + 1)
    rows["course"] = [courses[leg.course] for leg in legs]
    rows["first_visit"] = np.cumsum([0, *(len(leg.course.calls) for leg in legs[:-1])])
    rows["key"], rows["previous"], rows["next"] = numbers, numbers - 1, numbers + 1
    rows["previous"][starts] = np.append([NONE] * vehicles, ends[:-vehicles])
    rows["next"][ends] = np.append(starts[vehicles:], [NONE] * vehicles)
    rows["starts_in_place"] = ~np.isin(numbers, starts)
    rows["lead_time"][starts] = rows["pause"][starts] = rows["layover"] = 0.0
    rows["layover"][starts] = layover or 0.0
    rows["turn_round"] = np.inf
    if layover is not None:
        rows["turn_round"][starts] = layover
    for name in (
        "departure",
        "entry_delay_chance",
        "is_interrupted",
        "first_awaited",
        "end_awaited",
    ):
        rows[name] = 0
    rows["first_sequel"] = rows["off_track_course"] = NONE
    latest: dict[int, int] = {}
    for number, course in enumerate(rows["course"].tolist()):
        rows["twin"][number], latest[course] = latest.get(course, NONE), number
    return rows


def _visits(model: Model, legs: Sequence[Leg], *, has_hold_ups: bool) -> Any:
    """The visits of the legs, with no holding, boarding or breakdown."""
    firsts = as_array(model.movements)["first_visit"]
    own = {leg: firsts[leg.movement] + leg.course.calls["visit"] for leg in set(legs)}
    rows = as_array(model.visits)[np.concatenate([own[leg] for leg in legs])]
    rows["earliest_departure"] = rows["breakdown_end"] = -np.inf
    rows["platform"] = rows["held_headway"] = rows["boarding_rate"] = 0
    if not has_hold_ups:
        rows["hold_up"] = NONE
    return rows


def _with_halts(model: Model, halts: Mapping[int, Floats]) -> Model:
    visits, variates, samples = as_array(model.visits), [model.variates], [model.samples]
    for key in halts.keys() & set(visits["key"].tolist()):
        visits["halting"][visits["key"] == key] = sum(map(len, variates))
        own = {"first_sample": sum(map(len, samples)), "sample_count": len(halts[key])}
        drawn = {"kind": layout.EMPIRICAL, "expected": halts[key].mean(), "highest": np.inf}
        variates.append(records(layout.Variate, 1, **own, **drawn))
        samples.append(np.sort(halts[key]))
    return model._replace(
        variates=concatenated(layout.Variate, variates), samples=np.concatenate(samples)
    )
