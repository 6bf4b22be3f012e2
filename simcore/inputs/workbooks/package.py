"""The zip that an .xlsx or .ods file is."""

import io
import lzma
import zipfile
import zlib

from simcore.inputs.limits import LARGEST_FILE
from simcore.inputs.workbooks.refusal import TOO_LARGE, WorkbookError, damaged

_ZIP_ERRORS = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, ValueError, OSError, RuntimeError),
)
_HIGHEST_PACKING = 200  # sheets pack about 10 to 1
_SMALL = 64 << 20  # bytes that may be packed at any rate


def member_names(content: bytes) -> list[str]:
    try:
        return zipfile.ZipFile(io.BytesIO(content)).namelist()
    except _ZIP_ERRORS:
        return []


def unpacked(content: bytes) -> dict[str, bytes]:
    """Every member by its path. Reading them all proves that none is larger than it states."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            size = sum(member.file_size for member in members)
            limit = min(LARGEST_FILE, max(_SMALL, _HIGHEST_PACKING * len(content)))
            if size > limit:
                raise WorkbookError(
                    TOO_LARGE,
                    f"the workbook unpacks to {-(-size >> 20):,} MB, and the limit for a file of "
                    f"its size is {limit >> 20:,} MB. Copy the tables into a new workbook.",
                )
            return {each.filename: archive.open(each).read(each.file_size + 1) for each in members}
    except _ZIP_ERRORS as error:
        raise damaged(error) from None
