"""Why a workbook is not read."""

from simcore.findings import RailcastError, quoted
from simcore.inputs.limits import MOST_CELLS

TOO_LARGE = "workbook.too_large"


class WorkbookError(RailcastError):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


def damaged(reason: object) -> WorkbookError:
    return WorkbookError(
        "workbook.unreadable",
        f"it cannot be read as a workbook: {quoted(reason)}. Open it, and save it again as .xlsx.",
    )


def locked() -> WorkbookError:
    return WorkbookError(
        "workbook.password", "the workbook has a password. Save a copy without one."
    )


def too_many_cells(cause: str) -> WorkbookError:
    return WorkbookError(
        TOO_LARGE,
        f"{cause}, and the limit is {MOST_CELLS:,} cells. Delete the rows and columns beyond the "
        "tables, or save them as CSV.",
    )
