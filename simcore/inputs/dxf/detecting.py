"""Tells a DXF file from others, without the time that importing ezdxf takes."""

import codecs
from itertools import pairwise

BINARY = b"AutoCAD Binary DXF"


def is_dxf(content: bytes) -> bool:
    opens_section = (b"0", b"SECTION") in pairwise(narrowed(content[:4096]).split())
    return opens_section or content.startswith(BINARY)


def narrowed(content: bytes) -> bytes:
    """Converts UTF-16 to UTF-8 and drops a byte order mark, which text editors may add."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace").encode()
    return content.removeprefix(codecs.BOM_UTF8)
