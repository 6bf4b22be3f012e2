"""A file, or one sheet of a workbook, with its claim to a role in the scenario."""

from dataclasses import dataclass
from enum import IntFlag, auto

from simcore.inputs.workbooks.refusal import WorkbookError


class Claim(IntFlag):
    """The reasons to give a part its role. Each outweighs all the earlier ones together."""

    LAST_RESORT = 0
    CONTENT = auto()
    HEADER = auto()  # which a grid does not have
    SHEET_NAME = auto()
    OWN_FILE = auto()  # so that one table of a workbook can be replaced by adding a file
    WORKBOOK_NAME = auto()
    FILE_NAME = auto()


@dataclass(frozen=True)
class Part:
    """A file or a sheet. A sheet's `content` is CSV, and its `name` like plan.xlsx/Sheet1."""

    name: str
    file: str
    content: bytes
    role: str | None = None
    claim: Claim = Claim.LAST_RESORT
    is_grid: bool = False
    is_matrix: bool = False  # of journeys
    is_hidden: bool = False
    is_xls: bool = False
    refusal: WorkbookError | None = None

    @property
    def is_sheet(self) -> bool:
        return self.name != self.file

    @property
    def has_header(self) -> bool:
        return not (self.is_grid or self.is_matrix)

    @property
    def noun(self) -> str:
        return "sheet" if self.is_sheet else "file"
