"""Which sheets can be changed in place, and the version that holds a changed one."""

from dataclasses import replace
from pathlib import PurePosixPath

from django.template.defaultfilters import filesizeformat

from railcast.accounts.models import User
from railcast.refusals import RefusedError
from railcast.scenarios.models import File, Version
from railcast.scenarios.replacing import name_for_sheet
from railcast.scenarios.sheets import Sheet, title_in
from railcast.scenarios.versions import write_files
from simcore.inputs.files.parts import Part
from simcore.inputs.files.recognition import DRAWING, GIS_ROLES, ROAD_MAP
from simcore.inputs.sheets.editing import Rows

LARGEST_EDITED = 2 << 20  # bytes; each change stores the whole file again
_ELSEWHERE = "Download it, change it in another program, and upload it again."


def rows_of(file: File, sheet: Sheet, largest: int = LARGEST_EDITED) -> Rows:
    """The sheet's rows, to be changed. Refused, with the reason, if that cannot be done here."""
    if not (part := sheet.part):
        what = "A feed's tables are" if sheet.header else "This kind of file is"
        raise RefusedError(f"{what} not edited here. {_ELSEWHERE}")
    if (
        part.refusal
        or part.role in (DRAWING, ROAD_MAP, *GIS_ROLES)
        or _is_binary(part, sheet.encoding)
    ):
        raise RefusedError(f"{file} is no table or text that can be edited here. {_ELSEWHERE}")
    if len(part.content) > largest:
        raise RefusedError(
            f"{sheet.name} has {filesizeformat(len(part.content))}, and up to "
            f"{filesizeformat(largest)} can be edited here. {_ELSEWHERE}"
        )
    if part.is_sheet:
        _check_workbook(file, part, sheet)
    try:
        return Rows(part.content, sheet.encoding, sheet.delimiter)
    except ValueError as error:
        raise RefusedError(f"{file} cannot be edited here: {error}. {_ELSEWHERE}") from None


def save_rows(
    file: File, sheet: Sheet, rows: Rows, author: User, change: str, role: str = ""
) -> tuple[Version, str]:
    """The new version, and the table's name in it. Call it with the file's version locked.

    A workbook cannot be written, so each of its sheets becomes a file. With a `role`, the table
    takes that role's usual name.
    """
    assert sheet.part
    part, version = replace(sheet.part, content=rows.content), file.version
    taken = [each.name for each in version.files.all() if each != file]
    name = str(PurePosixPath(file.name).with_name(role)) if role else file.name
    files: dict[str, bytes] = {}
    if part.is_sheet:
        name = name if role else _name_for(file, part, taken)
        for other in sheet.others:
            if other.content and not other.is_hidden and not _is_outranked(file, other):
                files[_name_for(file, other, [*taken, name, *files])] = other.content
    if name != file.name:
        change += f" {file} is now {', '.join([name, *files])}."
    if not rows.fits_encoding:
        change += f" It is now in UTF-8, since {sheet.encoding} lacks some of its letters."
    return write_files(version, author, change, files | {name: part.content}, [file.name]), name


def _is_binary(part: Part, encoding: str) -> bool:
    return b"\0" in part.content[:8192] and not encoding.startswith(("utf-16", "utf-32"))


def _check_workbook(file: File, part: Part, sheet: Sheet) -> None:
    if part.is_hidden or _is_outranked(file, part):
        raise RefusedError(
            "This sheet is not used, since it is hidden or another file has its place."
        )
    roles = [each.role for each in (part, *sheet.others) if each.role and not each.is_grid]
    if len(roles) > len(set(roles)):
        raise RefusedError(f"One table fills several sheets of {file}. {_ELSEWHERE}")


def _is_outranked(file: File, part: Part) -> bool:
    codes = ("scenario.outranked", "scenario.unused_sheet")
    findings = file.version.listed_findings()
    return bool(part.role) and any(f.code in codes and f.file == part.name for f in findings)


def _name_for(file: File, part: Part, taken: list[str]) -> str:
    title = title_in(file, part.name)
    if part.role:
        return name_for_sheet(part, title, taken)
    name = f"{PurePosixPath(file.name).stem} {title.replace('/', ' ')}.csv"
    while name in taken:
        name = f"another/{name}"
    return name
