"""Every finding of a scenario as CSV, however many there are."""

import csv
from pathlib import Path
from typing import TextIO

from simcore.findings import Finding, Findings
from simcore.inputs.files.folder import read_files
from simcore.names import as_cell
from simcore.results.finding_groups import grouped
from simcore.results.quality import kind_of
from simcore.scenario.scenario import Draft, draft_from_files

_COLUMNS = ("title", "severity", "code", "calls", "file", "row", "x", "y", "message")


def write_findings(draft: Draft, source: Path, file: TextIO) -> None:
    """Writes the findings, reading `source` again for those that were too many to keep."""
    writer = csv.writer(file)

    def write(finding: Finding) -> None:
        values = vars(finding) | {"title": kind_of(finding).title}
        cells = (values[column] for column in _COLUMNS)
        writer.writerow(as_cell(cell) if isinstance(cell, str) else cell for cell in cells)

    writer.writerow(_COLUMNS)
    found = grouped(draft.findings)
    for finding in (*found.totals, *(each for group in found.groups for each in group.findings)):
        if not finding.unlisted:
            write(finding)
    if any(group.unlisted for group in found.groups):
        again = Findings(on_unlisted=write)
        draft_from_files(draft.name, read_files(source, again), draft.recipe.overrides, again)
