"""Users' names in lists, searches, commands and spreadsheets."""

import re
import shlex
import sys
import unicodedata
from collections.abc import Iterable
from pathlib import PurePosixPath

_MOST_LINES_NAMED = 6
_FORMULA = re.compile(r"[=+\-@\t\r]")
_PLAIN_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?")
# Unicode does not split these into a letter and an accent.
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})  # noqa: RUF001
_TWO_LETTERS = str.maketrans(
    {"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe", "ő": "oe", "ű": "ue", "đ": "dj"}
    | {"þ": "th", "ð": "d"}
)


def for_the_shell(word: str) -> str:
    """For a command that the user is to type. Windows's shell knows only double quotes."""
    if sys.platform == "win32":
        return f'"{word}"' if re.search(r"[\s&()^;,]", word) else word
    return shlex.quote(word)


def searchable(name: str) -> str:
    """Without case or accents, so that "lodz" finds Łódź."""
    letters = unicodedata.normalize("NFKD", name.casefold().translate(_PLAIN_LETTERS))
    return "".join(each for each in letters if not unicodedata.combining(each))


def spelled_out(name: str) -> str:
    """As a keyboard without them writes ä, å or ø. No "ae" is shortened, so Aue is never Au."""
    return searchable(unicodedata.normalize("NFC", name.casefold()).translate(_TWO_LETTERS))


def natural_order(name: str) -> tuple[list[str], str]:
    """A sort key that puts line 9 before line 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)], name


def from_cell(text: str) -> str:
    """Undoes `as_cell`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text


def as_cell(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _PLAIN_NUMBER.fullmatch(text) else text


def is_hidden(name: str) -> bool:
    """Whether a file is a by-product of an operating system or an office program."""
    return any(
        part.startswith((".", "~$", "__MACOSX")) and part != ".."
        for part in PurePosixPath(name).parts
    )


def as_length(metres: float) -> str:
    if metres >= 1000:
        return f"{metres / 1000:,.1f} km"
    return f"{metres:.0f} m" if metres >= 10 else f"{round(metres, 1):g} m"


def lines_in_words(lines: Iterable[str]) -> str:
    *others, last = ordered = sorted(set(lines), key=natural_order)
    if len(ordered) > _MOST_LINES_NAMED:
        return f"{len(ordered)} lines"
    return f"lines {', '.join(others)} and {last}" if others else f"line {last}"
