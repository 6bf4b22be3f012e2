"""What counts as early, on time and late, for the KPIs, calibration and nested runs alike.

`delay` is in seconds: a number in compiled code, or else an array or a Polars expression. Both ends
of the window are on time, and a NaN is none of the three.
"""

from typing import Any, NamedTuple

from simcore.compiling.kernels import also_in_kernels


class Window(NamedTuple):
    early: float  # s before the timetable
    late: float  # s after it


@also_in_kernels
def is_early(delay: Any, window: Window) -> Any:
    return delay < -window.early


@also_in_kernels
def is_late(delay: Any, window: Window) -> Any:
    return delay > window.late


@also_in_kernels
def is_on_time(delay: Any, window: Window) -> Any:
    return (delay >= -window.early) & (delay <= window.late)
