"""Judges a drawing's code page. Many programs state Western European, whatever they write."""

import re
import unicodedata
from contextlib import suppress
from itertools import pairwise

from simcore.findings import Findings

_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "cp949", "gbk")
_STATED = re.compile(rb"\$DWGCODEPAGE[\s\0]*[3\3][\s\0]*(?:ANSI_|DOS)(\d{3,4})", re.IGNORECASE)
_IN_WORDS = "’\u2018\xb4„“”«»–—…°§×±·\xa0\xad"
_SAMPLE = 50_000  # bytes


def is_unicode_version(content: bytes) -> bool:
    version = re.search(rb"\$ACADVER[\s\0]*[1\1][\s\0]*(AC\d{4})", content[:4096])
    return version is not None and version[1] >= b"AC1021"


def judge_encoding(content: bytes, texts: bytes, findings: Findings) -> str:
    """`texts` are the strings of the file that are not plain ASCII."""
    as_utf8 = re.findall(r"[^\x00-\x7f]", texts.decode(errors="replace"))
    if as_utf8.count("\ufffd") <= len(as_utf8) / 10:  # a long text may be cut inside a letter
        return "utf-8"
    stated = _stated(content)
    sample = texts[:_SAMPLE]
    encoding = min(
        [stated, *_CODE_PAGES] if stated else _CODE_PAGES,
        key=lambda each: _oddities(sample.decode(each, errors="replace")),
    )
    if encoding != stated or is_unicode_version(content):
        findings.warning(
            "drawing.encoding",
            f"the drawing states {'the wrong' if stated else 'no'} code page, and was read as "
            f'{encoding}. If names look wrong, set network.encoding, like "cp1250".',
        )
    return encoding


def _stated(content: bytes) -> str | None:
    if match := _STATED.search(content[:65536]):
        with suppress(LookupError):
            name = f"cp{int(match[1])}"
            b"a".decode(name)
            return name
    return None


def _oddities(text: str) -> int:
    """Counts what the wrong code page makes of words, and no language would write."""
    count = text.count("\ufffd") + len(re.findall("[À-ÖØ-öø-ž]{4}|[\ue000-\uf8ff｡-ﾟ]", text))
    for one, other in pairwise(text):
        if (one.isascii() and other.isascii()) or not other.isalpha():
            continue
        if not one.isalpha():
            count += not one.isascii() and one not in _IN_WORDS and ord(one) < 0x3000
        elif (one.islower() and other.isupper()) or _script(one) != _script(other):
            count += 1
    return count


def _script(letter: str) -> str:
    name = unicodedata.name(letter, "").partition(" ")[0]
    return "CJK" if name.startswith(("HIRAGANA", "KATAKANA")) else name
