"""Tells a workbook from other files, and reads its sheets whatever its format."""

from pathlib import PurePosixPath

from simcore.inputs.workbooks.excel import read_excel
from simcore.inputs.workbooks.ods import read_ods
from simcore.inputs.workbooks.package import member_names, unpacked
from simcore.inputs.workbooks.refusal import locked
from simcore.inputs.workbooks.worksheet import Worksheet
from simcore.inputs.workbooks.xlsx import read_xlsx

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ODS = b"opendocument.spreadsheet"


def is_workbook(name: str, content: bytes) -> bool:
    is_named = PurePosixPath(name).suffix.lower() in WORKBOOK_SUFFIXES
    if is_xls(content):
        return is_named or "Workbook".encode("utf-16-le") in content
    return content.startswith(_ZIP) and (
        is_named or _ODS in content[:200] or "xl/workbook.xml" in member_names(content)
    )


def is_xls(content: bytes) -> bool:
    return content.startswith(_COMPOUND_FILE)


def read_sheets(content: bytes) -> list[Worksheet]:
    """Raises `WorkbookError` if the workbook is damaged, locked or too large."""
    if is_xls(content):
        if "EncryptedPackage".encode("utf-16-le") in content:  # a locked .xlsx is wrapped in one
            raise locked()
        return read_excel(content)
    members = unpacked(content)
    return (
        read_ods(members) if _ODS in members.get("mimetype", b"") else read_xlsx(content, members)
    )
