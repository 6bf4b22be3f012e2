"""Opens a DXF file, in any version, form and code page, and mends what can be mended."""

import io
import logging
import re

from ezdxf import recover
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.types import DXFTag

from simcore.findings import Findings, quoted
from simcore.inputs import limits
from simcore.inputs.dxf.detecting import BINARY, is_dxf, narrowed
from simcore.inputs.dxf.encoding import is_unicode_version, judge_encoding
from simcore.inputs.dxf.refusal import RefusedDrawingError, too_large, unreadable

_COMMON_ENTITIES = b"LINE ARC CIRCLE LWPOLYLINE POLYLINE SPLINE ELLIPSE INSERT TEXT MTEXT POINT"
_SECTION_END = re.compile(r"\n[ \t]*0\nENDSEC\b")
_DECIMAL_COMMA = re.compile(r"^( *[1-5]\d\n *-?\d+),(?=\d+(e[-+]?\d+)?$)", re.M | re.I)

# What ezdxf would log reaches the user as findings.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def open_dxf(content: bytes, encoding: str | None, findings: Findings) -> Document:
    if re.match(rb"AC[12][\d.]{2}", content):
        raise RefusedDrawingError(
            "drawing.dwg",
            "this is a DWG drawing, and Railcast reads DXF. In the CAD program, choose Save As "
            "and a DXF file type, or type DXFOUT. The free ODA File Converter does it too.",
        )
    content = narrowed(content)
    if not content.strip():
        raise unreadable("it is empty")
    _check_size(content)
    if content.startswith(BINARY):
        return _open_binary(content, encoding, findings)
    try:
        return _open_text(content, encoding, findings)
    except Exception as error:
        if is_dxf(content):
            raise
        raise unreadable("it does not start like one") from error


def _check_size(content: bytes) -> None:
    """Refuses a file with too many entities or points, before minutes are spent loading it."""
    start = b"\0" if content.startswith(BINARY) else b"\n"
    if sum(content.count(start + kind) for kind in _COMMON_ENTITIES.split()) > limits.MOST_ENTITIES:
        raise too_large(f"the drawing holds more than {limits.MOST_ENTITIES:,} entities")
    if content.count(start + b"VERTEX") > limits.MOST_POINTS:
        raise too_large(f"the drawing holds more than {limits.MOST_POINTS:,} points")


def _open_binary(content: bytes, encoding: str | None, findings: Findings) -> Document:
    # With no code page to find, ezdxf takes one from which the bytes can be had back.
    taken = "utf-8" if is_unicode_version(content) else "cp1252"
    unstated = content.replace(b"$DWGCODEPAGE", b"$NO_CODEPAGE", 1)
    tags = list(binary_tags_loader(unstated, errors="surrogateescape"))
    texts = {
        place: tag.value.encode(taken, errors="surrogateescape")
        for place, tag in enumerate(tags)
        if isinstance(tag.value, str) and not tag.value.isascii()
    }
    encoding = encoding or judge_encoding(content, b"\n".join(texts.values()), findings)
    for place, text in texts.items():
        tags[place] = DXFTag(tags[place].code, text.decode(encoding, errors="replace"))
    return Document.load(iter(tags))


def _open_text(content: bytes, encoding: str | None, findings: Findings) -> Document:
    lines = [] if content.isascii() else content.splitlines()
    texts = b"\n".join(line for line in lines if not line.isascii())
    if not encoding:
        encoding = judge_encoding(content, texts, findings if is_dxf(content) else Findings())
    text = content.decode(encoding, errors="replace")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if re.match(r"\s*0\s*SECTION[ \t]", text):  # some writers pad every line
        text = "\n".join(line.rstrip(" \t") for line in text.split("\n"))
    try:
        return Document.read(io.StringIO(text.lstrip()))
    except Exception as error:
        document = _recover(text)
        findings.warning(
            "drawing.recovered",
            f"the file is damaged ({quoted(str(error).strip())}), and was read as far as it could "
            "be mended. Check the track on the map, or export the drawing again.",
        )
        return document


def _recover(text: str) -> Document:
    """Reads a damaged file. One that breaks off among its entities is refused: track is missing."""
    entities = re.search(r"\nENTITIES\n", text)
    if not entities:
        raise unreadable("it has no section of entities")
    ends = [end.end() for end in _SECTION_END.finditer(text, entities.start())]
    if not ends and not text.rstrip().endswith("\nEOF"):
        raise unreadable("it ends too early")
    text = _DECIMAL_COMMA.sub(r"\1.", f"{text[: ends[-1]]}\n0\nEOF\n" if ends else text)
    return recover.read(io.BytesIO(text.lstrip().encode("ascii", errors="dxfreplace")))[0]
