"""One course's rows of the model, and the part of them that a place needs."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Bools
from simcore.model import layout
from simcore.model.layout import Model
from simcore.model.records import NONE, as_array

_APPROACH = 200.0  # m, for a queue that keeps the place busy while the next tram enters
_WAY_OUT = 300.0  # m, so that trams which stop to leave the track hold nobody up
_AT_THE_SIGNAL = 5.0  # m


@dataclass(frozen=True, eq=False)
class CourseRows:
    """Steps, passages and gates end with their row at infinity."""

    number: int
    length: float
    entry: float
    steps: NDArray[Any]
    passages: NDArray[Any]
    gates: NDArray[Any]
    calls: NDArray[Any]

    @property
    def end(self) -> float:
        return float(self.calls["position"][-1])


def course_rows(model: Model, number: int) -> CourseRows:
    """A course's rows of the model, with no gates but signals and lights."""
    course = model.courses[number]

    def rows(table: Any, first: int, column: str) -> NDArray[Any]:
        rest = as_array(table)[first:]
        return rest[: int(np.argmax(np.isinf(rest[column][:100_000]))) + 1]

    gates = rows(model.gates, course.first_gate, "position")
    kinds = np.append(as_array(model.controls)["kind"], [NONE, NONE])[gates["control"]]
    return CourseRows(
        number,
        float(course.length),
        float(course.entry),
        rows(model.steps, course.first_step, "start"),
        rows(model.passages, course.first_passage, "signal"),
        gates[np.isin(kinds, (layout.SIGNAL, layout.LIGHT)) | np.isinf(gates["position"])],
        as_array(model.calls)[course.first_call : course.last_call + 1],
    )


def cut_out(
    course: CourseRows,
    core: tuple[float, float],
    gates_within: tuple[float, float],
    *,
    with_single_track: bool = True,
) -> CourseRows:
    """The core with a free way in and out, on which nothing else holds a tram up.

    It grows to the whole of each junction and block that reaches into it, and keeps their stops.
    """
    (start, end), gates, passages = core, course.gates, course.passages
    has_gate = (gates["position"] >= gates_within[0]) & (gates["position"] < gates_within[1])
    has_gate |= (gates["position"] < end) & (gates["red_to"] > start)
    has_passage = (passages["signal"] < end) & (passages["clear"] > start)
    has_passage &= with_single_track | ~passages["is_single_track"]
    start = passages["signal"][has_passage].min(initial=start)
    end = passages["clear"][has_passage].max(initial=end)
    positions = course.calls["position"]
    has_call = (positions >= start - _AT_THE_SIGNAL) & (positions <= end)
    first = gates["position"][has_gate].min(initial=start)
    last = max(gates[name][has_gate].max(initial=end) for name in ("position", "yellow_to"))
    entry, end = max(first - _APPROACH, course.entry), min(last + _WAY_OUT, course.end)
    calls = course.calls[has_call]
    if not has_call[-1]:
        way_out = course.calls[
            [int(np.searchsorted(positions, calls["position"].max(initial=start), "right"))]
        ]
        way_out[["position", "places", "is_stop"]] = end, 1, False
        calls = np.append(calls, way_out)
    starts = course.steps["start"]
    has_step = (np.append(starts[1:], np.inf) > entry - 2 * course.length) & (starts <= end)
    return replace(
        course,
        entry=float(entry),
        steps=_only(course.steps, has_step),
        passages=_only(passages, has_passage),
        gates=_only(gates, has_gate),
        calls=calls,
    )


def _only(rows: NDArray[Any], kept: Bools) -> NDArray[Any]:
    return np.asarray(rows[np.append(kept[:-1], True)])
