"""Bytes to text, however the file was saved."""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain

import charset_normalizer
import numpy as np

from simcore.findings import Findings

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "gbk", "cp949"]
_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")
_LONGEST_LINE = 1 << 20  # bytes that are carried from one chunk to the next
_MOST_LINES_OF_A_CELL = 50


def decode(content: bytes, findings: Findings, known_names: str = "") -> str:
    """The text of a file. `known_names`, from the other files, hints at its code page."""
    encoding = _unicode_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        row = content.count(b"\n", 0, error.start) + 1
        encoding = _guess_encoding(content, known_names)
        text = content.decode(encoding, errors="replace")
        _report_guess(encoding, row, findings)
    return normalised(text.lstrip("\ufeff").rstrip("\x1a\x00"))


def encoding_of(content: bytes) -> str:
    """The codec that `decode` takes with no hints. With it, a byte order mark is a character."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return f"{encoding}-{'le' if mark[0] == 0xFF else 'be'}"
    try:
        content.decode(encoding := _unicode_encoding(content))
    except UnicodeDecodeError:
        return _guess_encoding(content, "")
    return encoding


def utf8_blocks(chunks: Iterable[bytes], findings: Findings) -> Iterator[bytes]:
    """What `decode` does, for a table too large to hold: blocks of whole rows, in UTF-8."""
    guess, has_utf8, rows = "", False, 0
    for block in _whole_rows(_narrowed(iter(chunks))):
        if block.isascii() and b"\0" not in block:
            yield block
        else:
            try:
                text = block.decode()
                has_utf8 = has_utf8 or not text.removeprefix("\ufeff").isascii()
            except UnicodeDecodeError as error:
                if not guess:
                    guess = "utf-8" if has_utf8 else _guess_encoding(block, "")
                    _report_guess(guess, rows + block.count(b"\n", 0, error.start) + 1, findings)
                text = block.decode(guess, errors="replace")
            yield normalised(text.lstrip("\ufeff")).encode()
        rows += count_of(b"\n", block)


def count_of(byte: bytes, content: bytes) -> int:
    """Counts a byte, several times as fast as `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(content, np.uint8) == ord(byte)))


def normalised(text: str) -> str:
    """One spelling for accented letters, so that names from different programs compare equal.

    NUL and lone surrogates are replaced, since neither UTF-8 files nor databases can hold them.
    """
    if text.isascii():
        return text.replace("\0", "\ufffd")
    return unicodedata.normalize("NFC", _UNSTORABLE.sub("\ufffd", text))


def _narrowed(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """UTF-16 and UTF-32 become UTF-8, so that a line's end is one byte."""
    first = next(chunks, b"")
    encoding, whole = _unicode_encoding(first), chain([first], chunks)
    if encoding == "utf-8":
        return whole
    return (text.encode() for text in codecs.iterdecode(whole, encoding, errors="replace"))


def _whole_rows(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Each block ends with a line feed, and outside quotes unless one is stray."""
    rest = next(chunks, b"")
    line_end = b"\n" if b"\n" in rest.lstrip() or b"\r" not in rest else b"\r"
    for chunk in chunks:
        rest = rest.replace(line_end, b"\n")
        if end := _end_of_rows(rest):
            yield rest[:end]
        rest = rest[end : end + _LONGEST_LINE] + chunk
    if rest := rest.replace(line_end, b"\n").rstrip(b"\x1a\x00"):
        yield rest if rest.endswith(b"\n") else rest + b"\n"


def _end_of_rows(content: bytes) -> int:
    end = last = content.rfind(b"\n") + 1
    quotes = count_of(b'"', content) - content.count(b'"', last)
    for _ in range(_MOST_LINES_OF_A_CELL):
        if quotes % 2 == 0:
            return end if len(content) - end < _LONGEST_LINE else last
        start = content.rfind(b"\n", 0, end - 1) + 1
        quotes, end = quotes - content.count(b'"', start, end), start
    return last


def _report_guess(encoding: str, row: int, findings: Findings) -> None:
    findings.offering(guess=encoding).warning(
        "file.encoding",
        f"this is not valid UTF-8, and was read as {encoding}. If names look wrong, save the "
        "file as UTF-8.",
        row,
    )


def _guess_encoding(content: bytes, known_names: str) -> str:
    def accented(encoding: str) -> list[str]:
        return re.findall(r"[^\x00-\x7f]", content.decode(encoding, errors="replace"))

    as_utf8 = accented("utf-8")
    if as_utf8.count("\ufffd") < len(as_utf8) / 4:  # only a few stray bytes
        return "utf-8"
    letters = set(known_names.lower() + known_names.upper())
    for encoding in _CODE_PAGES:
        if letters.issuperset(accented(encoding)):
            return encoding
    guess = charset_normalizer.from_bytes(content, cp_isolation=_CODE_PAGES).best()
    return guess.encoding if guess else _CODE_PAGES[0]


def _unicode_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:200]
    if start.count(0) > len(start) / 4:
        return "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    return "utf-8"
