"""Edits that have been checked but not stored: what is said of each, and what they change."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from simcore.atlas.board import Board
from simcore.atlas.shapes import Line, only_in
from simcore.edits.edit import Edit, EditError
from simcore.edits.kinds import parse_edit
from simcore.findings import Finding
from simcore.inputs.files.recognition import EDITS
from simcore.scenario.scenario import Draft

_OF_AN_EDIT = re.compile(r"edit (\d+)(:?) ")
_SAME_TRACK, _SHORTEST = 0.4, 2.0  # m
_MOST_OTHERS = 30  # findings


@dataclass(frozen=True)
class Sketch:
    can_run: bool
    edits: list[list[Finding]]  # what is said of each
    findings: list[Finding]  # all other errors, and what the edits give rise to together
    changes: dict[str, object]  # by part of the board; a thing that is gone has None
    new_track: list[Line]
    removed_track: list[Line]


def board_of(draft: Draft, known: Board | None = None) -> Board | None:
    """None if there is no track to draw on."""
    if not (draft.day and draft.inputs and draft.day.network.track.edges):
        return None
    return Board.of(draft.day, draft.inputs, known.track if known else None)


def sketch(base: Draft, board: Board, given: Sequence[Mapping[str, object]]) -> Sketch:
    """An edit that cannot be read, or does not fit, has an error, and the others go without it."""
    said: list[list[Finding]] = [[] for _ in given]
    readable: dict[int, Edit] = {}
    for place, values in enumerate(given):
        try:
            readable[place] = parse_edit(values)
        except EditError as error:
            said[place].append(Finding("error", "edits.bad_edit", str(error)))
    draft = base.sketched(readable.values()) if readable else base
    places = dict(enumerate(readable, len(base.recipe.edits) + 1))
    old, others = {(each.code, each.message) for each in base.findings}, []
    for finding in draft.findings:
        start = _OF_AN_EDIT.match(finding.message)
        if start and (number := int(start[1])) in places:
            words = ("" if start[2] else "it ") + finding.message[start.end() :]
            said[places[number]].append(replace(finding, message=words, file=None, row=None))
        elif finding.severity == "error" or (
            finding.file == EDITS and (finding.code, finding.message) not in old
        ):
            others.append(finding)
    others.sort(key=lambda finding: finding.severity != "error")
    can_run = len(readable) == len(given) and not draft.findings.has_errors
    after = (board_of(draft, board) if readable else None) or board
    differences = _changes(board, after), *_track(board, after)
    return Sketch(can_run, said, others[:_MOST_OTHERS], *differences)


def _changes(before: Board, after: Board) -> dict[str, object]:
    changes: dict[str, object] = {"totals": after.totals}
    for part, old in vars(before).items():
        if isinstance(old, dict):
            new = getattr(after, part)
            keys = (key for key in old | new if old.get(key) != new.get(key))
            changes[part] = {key: new.get(key) for key in keys}
    return changes


def _track(before: Board, after: Board) -> tuple[list[Line], list[Line]]:
    """What edits have laid, and what is gone."""
    old = [piece for key, piece in before.track.items() if key not in after.track]
    new = [piece for key, piece in after.track.items() if key not in before.track]
    added = ([line for piece in pieces for line in piece.added] for pieces in (new, old))
    return (
        only_in(next(added), next(added), _SAME_TRACK, 0.0),
        only_in([p.line for p in old], [p.line for p in new], _SAME_TRACK, _SHORTEST),
    )
