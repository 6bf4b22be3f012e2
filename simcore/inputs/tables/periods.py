"""Times of day, like 07:00-09:00. One may span midnight, and holds on the day after as well."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.clock import DAY, format_clock, parse_clock


def read_period(text: str) -> str:
    """A period in its standard spelling, like 07:00-09:00."""
    try:
        start, end = (parse_clock(part) % DAY for part in re.split(r"[-–]", text))
    except ValueError:
        raise ValueError("is not a time of day. Write it like 07:00-09:00") from None
    if start == end:
        raise ValueError("takes in the whole day or nothing. Leave it empty for the whole day")
    return _written(start, end)


@cache
def bounds_of(period: str) -> tuple[float, float]:
    start, end = map(parse_clock, period.split("-"))
    return start, end


def periods_at(periods: Iterable[str], time: float) -> list[str]:
    """The periods that include this time, the shortest first."""
    spans = ((*bounds_of(period), period) for period in periods)
    holding = (((b - a) % DAY, p) for a, b, p in spans if (time - a) % DAY < (b - a) % DAY)
    return [period for _, period in sorted(holding)]


class DayParts:
    """The day, cut at these times. With fewer than two it has one part, which is called `*`."""

    def __init__(self, cuts: Iterable[float]) -> None:
        starts = sorted({cut % DAY for cut in cuts})
        self.cuts = starts
        self.starts: Sequence[float] = starts if len(starts) > 1 else [0.0]
        self.names = [_written(*pair) for pair in pairwise([*starts, *starts[:1]])]
        if len(starts) < 2:
            self.names = ["*"]

    def of(self, times: Floats) -> Ints:
        return np.asarray(
            (np.searchsorted(self.starts, times % DAY, "right") - 1) % len(self.starts)
        )


def _written(start: float, end: float) -> str:
    return "-".join(format_clock(time).removesuffix(":00") for time in (start, end))
