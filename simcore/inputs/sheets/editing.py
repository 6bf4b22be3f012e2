"""Changes rows of a CSV or text file, and keeps every other byte."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from simcore.inputs.files.text import normalised
from simcore.names import as_cell

_BREAKS = re.compile(r"[\r\n]")


class Rows:
    """Rows count from 1, as in findings. With no `delimiter`, each line is one cell.

    Raises `ValueError` if the content is no such file.
    """

    def __init__(self, content: bytes, encoding: str, delimiter: str) -> None:
        text = content.decode(encoding, "surrogateescape")
        if text.encode(encoding, "surrogateescape") != content:
            raise ValueError(f"it is not all {encoding}")
        body = text.lstrip("\ufeff")
        self._start, self._end = text[: len(text) - len(body)], body[len(body.rstrip("\x1a\0")) :]
        self._encoding, self._delimiter = encoding, delimiter
        self._rows = list(_records(body.removesuffix(self._end), delimiter))
        self._line_end = next(filter(None, map(_line_end_of, self._rows)), "\n")

    def __len__(self) -> int:
        return len(self._rows)

    def cells(self, number: int) -> list[str]:
        """None for a row that does not exist."""
        written = self._written(number) if 1 <= number <= len(self) else []
        return [normalised(self._value_of(cell)) for cell in written]

    def change(self, number: int, cells: Sequence[str]) -> None:
        """Cells beyond those given stay. So does one that lacks only its line breaks."""
        written = self._written(number)
        for place, (old, new) in enumerate(zip_longest(self.cells(number), cells)):
            if new is not None and new not in (old or "", _BREAKS.sub("", old or "")):
                written += [""] * (place + 1 - len(written))
                written[place] = self._as_written(new)
        ending = _line_end_of(self._rows[number - 1])
        self._rows[number - 1] = self._delimiter.join(written) + ending

    def insert(self, number: int, cells: Sequence[str]) -> None:
        """The new row gets this number, which may be one past the last."""
        if self._rows and not _line_end_of(self._rows[-1]):
            self._rows[-1] += self._line_end
        row = self._delimiter.join(map(self._as_written, cells))
        self._rows.insert(number - 1, row + self._line_end)

    def remove(self, number: int) -> None:
        del self._rows[number - 1]

    @property
    def fits_encoding(self) -> bool:
        """Whether the file's code page has all its letters. If not, `content` is in UTF-8."""
        try:
            self._encoded()
        except UnicodeEncodeError:
            return False
        return True

    @property
    def content(self) -> bytes:
        if self.fits_encoding:
            return self._encoded()
        return codecs.BOM_UTF8 + normalised("".join(self._rows)).encode()

    def _encoded(self) -> bytes:
        text = "".join([self._start, *self._rows, self._end])
        return text.encode(self._encoding, "surrogateescape")

    def _written(self, number: int) -> list[str]:
        """A row's cells with their quotes and spaces."""
        row = self._rows[number - 1]
        row = row.removesuffix(_line_end_of(row))
        if not self._delimiter:
            return [row]
        return cells_as_written(row, self._delimiter)

    def _value_of(self, written: str) -> str:
        if not self._delimiter or not written:
            return written
        return next(csv.reader([written], delimiter=self._delimiter, skipinitialspace=True))[0]

    def _as_written(self, text: str) -> str:
        text = normalised(_BREAKS.sub(" ", text))
        if not self._delimiter:
            return text
        text = as_cell(text) if any(map(str.isalnum, text)) else text  # in a grid, - is no call
        needs_quotes = self._delimiter in text or '"' in text
        return '"{}"'.format(text.replace('"', '""')) if needs_quotes else text


def cell_pattern(delimiter: str) -> str:
    return rf'(?: *"(?:[^"]|"")*+"?)?[^{re.escape(delimiter)}]*'


def cells_as_written(row: str, delimiter: str) -> list[str]:
    if '"' not in row:
        return row.split(delimiter)
    return re.findall(f"{re.escape(delimiter)}({cell_pattern(delimiter)})", delimiter + row)


def lines_of(text: str) -> list[str]:
    return io.StringIO(text, newline="").readlines()


def _records(text: str, delimiter: str) -> Iterator[str]:
    lines, start = lines_of(text), 0
    if not delimiter:
        yield from lines
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for _ in reader:
            yield "".join(lines[start : reader.line_num])
            start = reader.line_num
    except csv.Error as error:
        raise ValueError(f"a quote in line {start + 1} is never closed") from error


def _line_end_of(row: str) -> str:
    return "\r\n" if row.endswith("\r\n") else row[-1:] * row.endswith(("\r", "\n"))
