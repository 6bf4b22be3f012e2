"""Dates, however they are spelt. Whether 05/06 is in May or in June is decided for a whole file."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from simcore.findings import quoted
from simcore.inputs.settings.keys import DateOrder

# A date before a time. It has no capture groups, so that other patterns can embed it.
WRITTEN = r"(?:\d{8}|[[:alnum:]]{1,9}[-./ ]+[[:alnum:]]{1,9}[-./, ]+\d{1,4}\.?)"

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_PLACES: dict[DateOrder, tuple[int, int, int]] = {  # of the year, the month and the day
    "day_first": (2, 1, 0),
    "month_first": (2, 0, 1),
    "year_first": (0, 1, 2),
}
_YEARS = range(1974, 2099)  # so that a dated time in seconds is told from a time of day


@dataclass(frozen=True)
class Dates:
    days: dict[str, date]  # by text; what is no date is not there
    question: str = ""


def read_dates(texts: Collection[str], order: DateOrder | None, usual: DateOrder) -> Dates:
    """Parses dates. With no `order`, picks the one that reads the most, then spans the least."""
    if order:
        return Dates(_read(texts, order))
    if any("." in text for text in texts):
        usual = "day_first"
    readings = {each: _read(texts, each) for each in _PLACES}
    best = min(
        readings, key=lambda each: (-len(readings[each]), _span(readings[each]), each != usual)
    )
    days = readings[best]
    other: DateOrder = "month_first" if best == "day_first" else "day_first"
    rival = readings[other]
    doubted = sorted(text for text in days if rival.get(text) != days[text] and "." not in text)
    if not doubted or len(rival) < len(days):
        return Dates(days)
    taken, instead = (f"{each[doubted[0]]:%d %B %Y}".lstrip("0") for each in (days, rival))
    question = (
        f"is {quoted(doubted[0])} {taken}, or {instead}? It is read as {taken}. If that is wrong, "
        f'set observed.date_order = "{other}".'
    )
    return Dates(days, question)


def _read(texts: Collection[str], order: DateOrder) -> dict[str, date]:
    days = {}
    for text in texts:
        with suppress(ValueError):
            days[text] = _date(text, order)
    return days


def _date(text: str, order: DateOrder) -> date:
    compact = re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)
    first, second, third = parts = compact.groups() if compact else re.findall(r"[^\W_]+", text)
    if first.isalpha():
        order = "month_first"
    elif len(first) == len("2025"):
        order = "year_first"
    elif second.isalpha() or (order == "year_first" and len(third) == len("2025")):
        order = "day_first"
    year, month, day = (parts[place] for place in _PLACES[order])
    number = _MONTHS.index(month[:3].lower()) + 1 if month.isalpha() else int(month)
    full_year = int(year) + (2000 if len(year) == len("25") else 0)
    if full_year not in _YEARS:
        raise ValueError(text)
    return date(full_year, number, int(day))


def _span(days: dict[str, date]) -> int:
    return (max(days.values()) - min(days.values())).days if days else 0
