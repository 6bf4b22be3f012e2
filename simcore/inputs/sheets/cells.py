"""Readers of a table's cells. Each raises ValueError with words that follow the cell's value."""

import re
from collections.abc import Callable, Sequence

UNSAVED_FORMULA = "#FORMULA!"  # stands in for a formula whose result was not saved

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
_FIGURE = re.compile(r"[-+−]?\d[\d\s.,'’]*(e[-+]?\d+)?", re.IGNORECASE)
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2},\d{3}")
_YES = ("yes", "y", "true", "1", "x", "1.0", "1,0", "wahr", "vrai", "prawda", "verdadero", "vero")
_NO = ("no", "n", "false", "0", "0.0", "0,0", "falsch", "faux", "fałsz", "falso")
_ERROR = re.compile(r"#(N/[AD]|NV|#{2,}|[^\W\d][\w/]+[!?])|Err:5\d\d")
_NO_TIME = re.compile(r"[-\u2010-\u2015−|¦│┃‖….·~<>/\\⋮↓ ]*|[xX]")
_HIGHEST_SHARE = 5


def number(lowest: float, highest: float, *, is_measured: bool = False) -> Callable[[str], float]:
    """A reader of numbers in this range. If `is_measured`, 1,250 always has a decimal comma."""

    def read(text: str) -> float:
        text = text.replace("−", "-")
        if text.endswith("%") and highest <= _HIGHEST_SHARE:
            return number(lowest * 100, highest * 100)(text[:-1].strip()) / 100
        if not _NUMBER.fullmatch(text):
            raise ValueError("is not a number. Write digits only, like 20 or 1.5")
        value = float(text.replace(",", "."))
        if _THOUSANDS_OR_DECIMALS.fullmatch(text) and value * 1000 <= highest and not is_measured:
            raise ValueError(f"could mean {value:g} or {value * 1000:g}. Write one of those")
        if not lowest <= value <= highest:
            raise ValueError(f"is out of range. Use a value from {lowest:g} to {highest:g}")
        return value

    return read


def yes_or_no(text: str) -> bool:
    if text.lower() not in _YES + _NO:
        raise ValueError("is neither yes nor no. Write one of those")
    return text.lower() in _YES


def one_of(choices: Sequence[str]) -> Callable[[str], str]:
    def read(text: str) -> str:
        if text.lower() not in choices:
            raise ValueError(f"is not known. Use one of: {', '.join(choices)}")
        return text.lower()

    return read


def is_figure(text: str) -> bool:
    """Whether a cell looks like a number, in any country's notation."""
    return bool(_FIGURE.fullmatch(text))


def is_no_time(text: str) -> bool:
    """Whether a cell is empty, or holds a sign that timetables print in place of a time."""
    return bool(_NO_TIME.fullmatch(text))


def spreadsheet_error(text: str) -> str | None:
    """What to say of a cell that holds an error in place of a value."""
    if text == UNSAVED_FORMULA:
        return "is a formula without a saved result. Open the workbook, and save it again."
    if _ERROR.fullmatch(text):
        return f"holds the spreadsheet's error {text[:20]}. Correct the cell."
    return None


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def column_index(letters: str) -> int:
    return sum((ord(c) - ord("A") + 1) * 26**place for place, c in enumerate(letters[::-1])) - 1
