"""Excel's workbooks, old and new, as fastexcel reads them."""

import json
import os
import subprocess
import sys

from simcore.inputs.limits import MOST_CELLS
from simcore.inputs.workbooks import extraction
from simcore.inputs.workbooks.refusal import (
    TOO_LARGE,
    WorkbookError,
    damaged,
    locked,
    too_many_cells,
)
from simcore.inputs.workbooks.worksheet import Worksheet

_LONGEST_READING = 120  # s


def read_excel(content: bytes) -> list[Worksheet]:
    """Errors and the rest of a merged cell come out empty."""
    try:
        ended = subprocess.run(
            [sys.executable, "-P", extraction.__file__, str(MOST_CELLS)],
            input=content,
            capture_output=True,
            timeout=_LONGEST_READING,
            env=os.environ | {"POLARS_MAX_THREADS": "1", "RUST_BACKTRACE": "0"},
        )
    except subprocess.TimeoutExpired:
        message = f"reading it takes over {_LONGEST_READING} s. Save its tables as CSV."
        raise WorkbookError(TOO_LARGE, message) from None
    complaint = ended.stderr.decode(errors="replace").strip()
    if ended.returncode == extraction.TOO_MANY_CELLS or "memory allocation" in complaint:
        raise too_many_cells("its sheets span too many rows and columns")
    if ended.returncode and "password" in complaint.lower():
        raise locked()
    if ended.returncode:
        raise damaged(complaint.rpartition("\n")[2].removeprefix("calamine error: "))
    return [Worksheet(name, hidden, dict(rows)) for name, hidden, rows in json.loads(ended.stdout)]
