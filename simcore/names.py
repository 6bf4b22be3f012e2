"""Users' names in lists and spreadsheets."""

import re

_FORMULA = re.compile(r"[=+\-@\t\r]")
_PLAIN_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?")


def natural_order(name: str) -> tuple[list[str], str]:
    """A sort key that puts line 9 before line 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)], name


def from_cell(text: str) -> str:
    """Undoes `as_cell`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text


def as_cell(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _PLAIN_NUMBER.fullmatch(text) else text
