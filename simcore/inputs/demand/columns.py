"""The columns that the tables of journeys and of counts share: amounts and periods."""

import math
import re
from collections.abc import Collection
from contextlib import suppress

import numpy as np

from simcore.arrays import Floats
from simcore.clock import DAY, parse_clock
from simcore.inputs.limits import MOST_JOURNEYS
from simcore.inputs.sheets.cells import is_no_time, number
from simcore.inputs.sheets.table import Table
from simcore.inputs.sheets.time_notation import Notation

Period = tuple[float, float]

WHOLE_DAY: Period = (math.nan, math.nan)

_TIME = r"(\d\d?)(?:[:.h]?([0-5]\d)(?::00)?)? ?([ap]m)?"
_PERIOD = re.compile(
    rf"(?<![\d.:])(?<!\d-){_TIME} ?h? ?(?:[-–—_]|to|bis) ?{_TIME}(?!\d|[-.]\d)", re.IGNORECASE
)
_OF_LINES = re.compile(
    r"\b(lin|route|zon|week|table|sheet)[a-z]*[ _]?\d\d?(?![\d:.])", re.IGNORECASE
)
_LATEST_HOUR = 30


def period_in(title: str) -> Period | None:
    """Like 07:00-09:00, 0700-0900 or 7-9. Years like 2018-2019 and dates are none."""
    for match in _PERIOD.finditer(_OF_LINES.sub("", title)):
        (hour, minute, half), (last_hour, last_minute, last_half) = np.split(
            np.array(match.groups("")), 2
        )
        is_years = all(re.fullmatch(r"(19|20)\d\d", each) for each in re.split(r"\D+", match[0]))
        if is_years and int(minute) % 15 + int(last_minute) % 15:
            continue
        if bool(minute) != bool(last_minute) and max(map(len, re.findall(r"\d+", match[0]))) > 2:
            continue  # a month, like 2025-04
        with suppress(ValueError):
            end = parse_clock(f"{last_hour}:{last_minute or '00'} {last_half}")
            start = parse_clock(f"{hour}:{minute or '00'} {half or last_half}")
            if start > end and last_half and not half:  # 11-1 pm
                start = (start + DAY / 2) % DAY
            if start != end and max(start, end) <= _LATEST_HOUR * 3600:
                return start, end + DAY * (end < start)
    return None


def amounts(table: Table, column: str) -> Floats:
    """NaN for an empty cell or a dash."""
    as_number = number(0, MOST_JOURNEYS)

    def read(text: str) -> float:
        return math.nan if is_no_time(text) else as_number(text)

    return np.array(table.values(column, read, math.nan))


def periods(table: Table, otherwise: Period = WHOLE_DAY) -> tuple[Floats, Floats]:
    """A period that ends before it starts runs past midnight. One of 24 hours is the whole day."""
    texts = {text for column in ("from", "to") for text in set(table.text(column)) if text}
    if not texts:
        starts, ends = np.repeat([otherwise], len(table), axis=0).T
    else:
        starts, ends = _times(table, texts)
    for index in np.flatnonzero(starts == ends).tolist():
        table.row(index).reject("table.bad_value", "from and to are the same time. Give a period.")
    ends = np.where(ends < starts, ends + DAY, ends)
    is_period = ends - starts < DAY - 60
    return np.where(is_period, starts, np.nan), np.where(is_period, ends, np.nan)


def require(table: Table, *columns: str) -> None:
    for column in columns:
        for index in table.indices_of(column, {""}):
            table.row(index).required(column, str, "")


def _times(table: Table, texts: Collection[str]) -> tuple[Floats, Floats]:
    notation = Notation.of(texts)
    notation.report(table.findings)
    are_hours = all(text.isdecimal() and len(text) <= 2 for text in texts)
    read = (lambda text: parse_clock(f"{text}:00")) if are_hours else notation.read
    starts, ends = (np.array(table.values(column, read, math.nan)) for column in ("from", "to"))
    for index in np.flatnonzero(np.isnan(starts) != np.isnan(ends)).tolist():
        row = table.row(index)
        for column in (each for each in ("from", "to") if is_no_time(row.text(each))):
            message = (
                f"{column} is empty. Fill it in, or leave from and to empty for a day's total."
            )
            row.reject("table.missing_value", message)
    return starts, ends
