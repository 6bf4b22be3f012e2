"""Closing a gap in the track, by a piece of track among the scenario's own edits."""

import math

from django.db import transaction

from railcast.accounts.models import User
from railcast.refusals import RefusedError
from railcast.scenarios.models import Content, Scenario, Version
from railcast.scenarios.stored_edits import edits_of
from railcast.scenarios.versions import require_newest, write_files
from simcore.edits.edit import Edit
from simcore.edits.file import read_edits, write_edits
from simcore.edits.kinds import parse_edit
from simcore.findings import Finding, Findings
from simcore.inputs.files.recognition import EDITS
from simcore.inputs.files.text import decode
from simcore.track.gaps import WIDEST_GAP


def gap_name(finding: Finding) -> str:
    """What a button calls a gap by. It is empty for a finding with no ends."""
    ends = (finding.from_x, finding.from_y, finding.to_x, finding.to_y)
    return "" if finding.from_x is None else " ".join(map(str, ends))


def has_had_other_edits(scenario: Scenario) -> bool:
    """Whether any version has a file of edits that does more than close gaps."""
    stored = Content.objects.filter(file__version__scenario=scenario, file__role=EDITS)
    lists = (read_edits(each.read(), Findings()).edits for each in stored.distinct("digest"))
    return any(not edits or not all(map(_closes_a_gap, edits)) for edits in lists)


def _closes_a_gap(edit: Edit) -> bool:
    values = edit.as_dict()
    points = values["points"] if values["kind"] == "add_track" else []
    return len(points) == 2 and math.dist(*points) <= WIDEST_GAP


@transaction.atomic
def close_gap(version: Version, author: User, name: str) -> Version:
    """The scenario keeps its name. `version` must still be the newest."""
    require_newest(version)
    if not name or name not in map(gap_name, version.listed_findings()):
        raise RefusedError(f"{version} has no such gap. Its page lists those that it has.")
    x0, y0, x1, y1 = map(float, name.split())
    edit = parse_edit({"kind": "add_track", "points": [[x0, y0], [x1, y1]]})
    edits = [*edits_of(version, findings := Findings()), edit]
    if findings.has_errors:
        raise RefusedError(f"{EDITS} has errors. Mend those first.")
    file = version.files.filter(role=EDITS).first()
    before = decode(file.content.read(), Findings()) + "\n" if file else ""
    content = before.encode() + write_edits([edit])  # so that comments stay
    if read_edits(content, Findings()).edits != edits:
        content = write_edits(edits)
    change = (
        f"Closed the gap at x={(x0 + x1) / 2:z.0f} y={(y0 + y1) / 2:z.0f} with "
        f"{math.hypot(x1 - x0, y1 - y0):.1f} m of track."
    )
    return write_files(version, author, change, {file.name if file else EDITS: content})
