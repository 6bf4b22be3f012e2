"""What counts as early, on time and late, for the KPIs, calibration and nested runs alike.

`delay` is in seconds: a number in compiled code, or else an array or a Polars expression. Both ends
of the window are on time, and a NaN is none of the three.
"""

from typing import Any, NamedTuple

from simcore.compiling.kernels import kernel


class Window(NamedTuple):
    early: float  # s before the timetable
    late: float  # s after it


@kernel
def is_early(delay: Any, window: Window) -> Any:
    return delay < -window.early


@kernel
def is_late(delay: Any, window: Window) -> Any:
    return delay > window.late


@kernel
def is_on_time(delay: Any, window: Window) -> Any:
    return (delay >= -window.early) & (delay <= window.late)
