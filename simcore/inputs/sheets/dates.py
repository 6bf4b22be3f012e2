"""Times that come with a date, which tells only whether they lie after midnight."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import date

DATED = re.compile(r"(\d{1,4}[-./]\d\d?[-./]\d{1,4})\.?(?:,? +|T)(\d\d?:.+)", re.ASCII)

_EXCELS_DAY_ZERO = date(1899, 12, 31).toordinal()


def days_after_first(dates: Collection[str], beside_plain_times: bool) -> dict[str, int]:
    """Day and month are taken in the order that keeps the dates closest together."""
    readings = []
    for order in ((0, 1, 2), (2, 1, 0), (2, 0, 1)):
        days = {}
        for text in dates:
            numbers = re.split(r"\D", text)
            with suppress(ValueError):
                days[text] = _ordinal(*(int(numbers[index]) for index in order))
        readings.append(days)
    days = min(readings, key=lambda d: (-len(d), max(d.values()) - min(d.values()) if d else 0))
    first = min(days.values(), default=0)
    if beside_plain_times and first == _EXCELS_DAY_ZERO + 1:  # how 24:00 and later are exported
        first = _EXCELS_DAY_ZERO
    return {text: day - first for text, day in days.items()}


def _ordinal(year: int, month: int, day: int) -> int:
    if year == 1899 or (year, month, day) == (1900, 1, 0):
        return _EXCELS_DAY_ZERO
    return date(year, month, day).toordinal()
