"""Decides from a whole table whether a number like 7.5 or 705 is a time, and which."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass

from simcore.clock import DAY, format_clock, parse_clock
from simcore.findings import Findings, quoted
from simcore.inputs.sheets.cells import is_no_time
from simcore.inputs.sheets.dates import DATED, days_after_first

_NUMBER = re.compile(r"(\d{1,9})(?:[.,](\d{1,30}))?(e-\d\d?)?", re.IGNORECASE | re.ASCII)
_MOST_DAYS = 3
_SERIAL_DATES = (20_000, 80_000)  # Excel's numbers for the days from 1954 to 2119
_FEWEST_DECIMALS = 4  # that tell a day's minutes apart
_ROUND_SECONDS = (60, 30, 15, 10, 6, 5)
_ADVICE = "Write it like 07:05"


@dataclass(frozen=True)
class _Number:
    text: str
    whole: str
    decimals: str
    value: float

    @staticmethod
    def of(text: str) -> "_Number | None":
        if not (match := _NUMBER.fullmatch(text)):
            return None
        decimals = (match[2] or "").ljust(_FEWEST_DECIMALS if match[3] else 0, "0")
        return _Number(text, match[1], decimals, float(text.replace(",", ".")))

    @property
    def may_be_days(self) -> bool:
        return len(self.whole) == 1 and (self.value < _MOST_DAYS)

    @property
    def is_serial(self) -> bool:
        return _SERIAL_DATES[0] < self.value < _SERIAL_DATES[1]

    @property
    def is_days(self) -> bool:
        """Like 0.2951, or 45770.2951 with its date."""
        return len(self.decimals) > 2 and (self.may_be_days or self.is_serial)

    @property
    def is_dotted(self) -> bool:
        """Like 7.05 or 00.25."""
        return 0 < len(self.decimals) <= 2 and len(self.whole) <= 2 and not self.may_be_days

    @property
    def is_run_together(self) -> bool:
        """Like 705 or 0705."""
        return not self.decimals and 3 <= len(self.whole) <= 4


@dataclass(frozen=True)
class Notation:
    """`days`, `dotted` and `run_together` are the numbers that can be read in that way only."""

    days: list[_Number]
    dotted: list[_Number]
    run_together: list[_Number]
    dates: dict[str, int]
    has_minutes: bool  # some number shows that its decimals are minutes, not parts of an hour
    first_serial: int
    step: int  # the seconds that parts of a day are rounded to

    @staticmethod
    def of(texts: Collection[str]) -> "Notation":
        numbers = [number for text in sorted(texts) if (number := _Number.of(text))]
        days = [number for number in numbers if number.is_days]
        dotted = [number for number in numbers if number.is_dotted]
        dated = [match for text in texts if (match := DATED.fullmatch(text))]
        has_plain = sum(":" in text for text in texts) > len(dated)
        if not any(match[2].strip("0:") for match in dated):  # dates alone are no times
            dated = []
        return Notation(
            days=days,
            dotted=dotted,
            run_together=[number for number in numbers if number.is_run_together],
            dates=days_after_first({match[1] for match in dated}, has_plain),
            has_minutes=any(
                len(n.decimals) == 2 and n.decimals not in ("25", "75") for n in dotted
            ),
            first_serial=min((int(n.value) for n in days if n.is_serial), default=0),
            step=_roundest_step(days),
        )

    def read(self, text: str) -> float:
        """NaN for a sign in place of a time."""
        if number := _Number.of(text):
            return self._number(number)
        if match := DATED.fullmatch(text):
            return self._dated(match[1], match[2])
        return math.nan if is_no_time(text) else parse_clock(text)

    def report(self, findings: Findings) -> None:
        short = [number for number in self.dotted if len(number.decimals) == 1]
        for numbers in (self.days, short, self.run_together):
            for number in numbers[:1]:
                try:
                    example = f"{quoted(number.text)} is {format_clock(self._number(number))}"
                except ValueError:  # reported at its row
                    continue
                findings.info("table.time_notation", f"times are written as numbers: {example}.")
        if self.dates:
            findings.info("table.time_notation", "times count from the first date's midnight.")
        if _most_decimals(self.days) == _FEWEST_DECIMALS and self.step < 60:
            findings.warning(
                "table.times_rounded",
                "the times are parts of a day with 4 decimals, so each may be 4 s off. Format "
                "the cells as times, and save the table again.",
            )

    def _dated(self, day: str, clock: str) -> float:
        if day not in self.dates:
            raise ValueError(f"is a date, which a spreadsheet may have made of a time. {_ADVICE}")
        return _on_day(self.dates[day]) + parse_clock(clock)

    def _number(self, number: _Number) -> float:
        if number.is_days or (self.first_serial and number.is_serial):
            return self._part_of_day(number)
        if number.is_run_together:
            return _hours_and_minutes(number.whole[:-2], number.whole[-2:])
        if len(number.whole) > 2 or len(number.decimals) > 2:
            raise ValueError("is not a clock time. Write it like 07:05 or 07:05:30")
        as_days = bool(self.days) and number.may_be_days
        as_minutes = bool(self.run_together) and not number.decimals
        if as_days + as_minutes + bool(self.dotted) != 1:
            raise ValueError(f"could mean {_meanings(number)}. {_ADVICE}")
        if as_days:
            return self._part_of_day(number)
        if as_minutes:
            return _hours_and_minutes("0", number.whole.zfill(2))
        if not self.has_minutes and any(len(each.decimals) == 1 for each in self.dotted):
            raise ValueError(f"could mean {_meanings(number)}. {_ADVICE}")
        return _hours_and_minutes(number.whole, number.decimals.ljust(2, "0"))

    def _part_of_day(self, number: _Number) -> float:
        start = _on_day(int(number.value) - self.first_serial) if number.is_serial else 0
        seconds = start + (number.value % 1 if number.is_serial else number.value) * DAY
        if _most_decimals(self.days) < _FEWEST_DECIMALS and round(seconds, 3) % 60:
            raise ValueError(f"has too few decimals to tell the minute of the day. {_ADVICE}")
        return float(round(seconds / self.step) * self.step)


def _on_day(day: int) -> float:
    if not 0 <= day <= 1:
        raise ValueError("lies days away from the table's first date. Keep one day's service")
    return day * DAY


def _hours_and_minutes(hours: str, minutes: str) -> float:
    return parse_clock(f"{hours}:{minutes}")


def _meanings(number: _Number) -> str:
    seconds = [number.value * 3600]
    if (minutes := int(number.decimals.ljust(2, "0"))) < 60:
        seconds.insert(0, int(number.whole) * 3600 + minutes * 60)
    if number.may_be_days:
        seconds[-1] = number.value * DAY
    elif not number.decimals:
        seconds[-1] = number.value * 60
    meanings = dict.fromkeys(format_clock(each).removesuffix(":00") for each in seconds)
    return " or ".join(meanings) + ("" if len(meanings) > 1 else " or be a slip")


def _most_decimals(numbers: list[_Number]) -> int:
    return max((len(number.decimals) for number in numbers), default=0)


def _roundest_step(days: list[_Number]) -> int:
    """The longest step that every time fits, as far as its decimals tell."""
    slack = max(DAY * 10.0 ** -_most_decimals(days) / 2, 0.45) + 0.001
    for step in _ROUND_SECONDS:
        if all(abs(math.remainder(number.value * DAY, step)) <= slack for number in days):
            return step
    return 1
