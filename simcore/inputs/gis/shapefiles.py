"""Reads a shapefile, which is several files of one name."""

import io
import re
import struct
import zipfile
from collections import defaultdict
from collections.abc import Mapping

from simcore.findings import Findings
from simcore.inputs.files.text import decode
from simcore.inputs.gis.gdal import Columns, features_in, read_layer
from simcore.inputs.gis.layers import AREAS, LINES, POINTS, GisError, Layer

PART = re.compile(r"(.*?)\.(shp|shx|dbf|prj|cpg|sbn|sbx|qix|qpj|qmd|shp\.xml)", re.I | re.DOTALL)

_MAGIC = b"\0\0\x27\x0a"
_HEADER = 100  # bytes
_KINDS = {1: POINTS, 8: POINTS, 3: LINES, 5: AREAS}  # by the last digit of the type
_NO_CODE_PAGE = (b"\0", b"\x57")  # in a .dbf; the second means that of whoever saved it
_BETWEEN_TEXTS = "\x1f"


def is_shapefile(content: bytes) -> bool:
    return content.startswith(_MAGIC) and len(content) >= _HEADER


def kinds_in(content: bytes) -> set[int]:
    return {_KINDS.get(content[32] % 10, AREAS)}


def shapefiles_in(files: Mapping[str, bytes]) -> dict[str, dict[str, str]]:
    """For the name of each .shp, the names of its parts by their endings."""
    parts: dict[str, dict[str, str]] = defaultdict(dict)
    for name in files:
        if found := PART.fullmatch(name):
            parts[found[1].lower()][found[2].lower()] = name
    return {each["shp"]: each for each in parts.values() if "shp" in each}


def zipped(files: Mapping[str, bytes]) -> bytes:
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in sorted(files.items()):
            archive.writestr(zipfile.ZipInfo(name), content)
    return packed.getvalue()


def read_shapefile(
    file: str, name: str, parts: Mapping[str, bytes], encoding: str | None, findings: Findings
) -> Layer:
    """`parts` go by their endings. `encoding` outranks the one that they state."""
    if not is_shapefile(parts["shp"]):
        raise GisError(f"{name}.shp does not start like a shapefile. Export it again")
    kept = {"shp": parts["shp"], "shx": _index(parts["shp"])}
    kept |= {ending: parts[ending] for ending in ("dbf", "cpg") if ending in parts}
    content = zipped({f"layer.{ending}": each for ending, each in kept.items()})
    is_guessed = not encoding and not _states_code_page(parts)
    try:
        shapes, columns, _ = read_layer(content, "layer", "ISO-8859-1" if is_guessed else encoding)
    except GisError as error:
        raise GisError(f"{name}.shp or its .dbf is damaged. Export it again") from error
    if is_guessed:
        columns = _decoded(columns, findings)
    crs = decode(parts.get("prj", b""), Findings()).strip()
    return Layer(file, name, list(features_in(shapes, columns)), crs or None)


def _index(shp: bytes) -> bytes:
    """The .shx, made anew, since it is often left behind. Lengths count in pairs of bytes."""
    records, at = [], _HEADER
    end = min(len(shp), 2 * struct.unpack_from(">I", shp, 24)[0])
    while at + 8 <= end:
        (length,) = struct.unpack_from(">I", shp, at + 4)
        records.append(struct.pack(">II", at // 2, length))
        at += 8 + 2 * length
    if at != 2 * struct.unpack_from(">I", shp, 24)[0] or at > len(shp):
        raise GisError("its .shp is cut short. Copy or export it again")
    size = struct.pack(">I", _HEADER // 2 + 4 * len(records))
    return b"".join([shp[:24], size, shp[28:_HEADER], *records])


def _states_code_page(parts: Mapping[str, bytes]) -> bool:
    """Whether it states a code page other than UTF-8, in which a truncated name may be invalid."""
    if stated := parts.get("cpg", b"").strip().upper():
        return b"UTF" not in stated and stated != b"65001"
    return parts.get("dbf", b"")[29:30] not in _NO_CODE_PAGE


def _decoded(columns: Columns, findings: Findings) -> Columns:
    """Decodes texts that were read as Latin-1, guessing the code page from all of them together."""
    texts = {each for name, cells in columns.items() for each in (name, *cells)}
    raw = sorted(each for each in texts if isinstance(each, str) and not each.isascii())
    joined = decode(_BETWEEN_TEXTS.join(raw).encode("latin-1", "replace"), findings)
    mended: dict[object, str] = dict(zip(raw, joined.split(_BETWEEN_TEXTS), strict=False))
    return {
        mended.get(name, name): [mended.get(cell, cell) for cell in cells]
        for name, cells in columns.items()
    }
