"""Has a worker check edits against a version, and stores nothing of them in the library."""

import json
from collections.abc import Mapping, Sequence
from functools import lru_cache

from railcast.accounts.models import User
from railcast.jobs.errands import made_by_a_worker
from railcast.refusals import RefusedError
from railcast.scenarios.generating import model_of
from railcast.scenarios.models import Version
from simcore.atlas.board import Board
from simcore.atlas.sketch import board_of, sketch
from simcore.edits.edit import Edit
from simcore.findings import Finding

MOST_EDITS = 100
MOST_WITH_TIMES = 1000  # edits of times are quick, and an optimised timetable has hundreds

_BOARDS_KEPT = 4


def board_json(version: Version, user: User) -> bytes:
    """Making it also has the worker load the version, so that the first edit is checked soon."""
    return made_by_a_worker("board", version.id, user=user.id)


def sketch_json(version: Version, user: User, edits: Sequence[Mapping[str, object]]) -> bytes:
    """A `Sketch` of the version with these edits after its own."""
    if excess := too_many([each.get("kind") for each in edits]):
        raise RefusedError(excess)
    return made_by_a_worker("sketch", version.id, json.dumps(edits, sort_keys=True), user=user.id)


def too_many(kinds: Sequence[object]) -> str:
    """Why edits of these kinds do not go at once. Empty if they do."""
    if len(kinds) > MOST_WITH_TIMES:
        return f"Up to {MOST_WITH_TIMES} edits of times go at once. Save some as a variant first."
    if sum(kind != "retime" for kind in kinds) > MOST_EDITS:
        return f"Up to {MOST_EDITS} edits go at once. Save some as a variant first."
    return ""


def require_fitting(version: Version, user: User, edits: Sequence[Mapping[str, object]]) -> None:
    """Refuses edits with which the version would not run. Call it outside a transaction."""
    checked = json.loads(sketch_json(version, user, edits))
    if not checked["can_run"]:
        errors = [
            f"{start}{Finding(**finding)}"
            for start, findings in (
                *((f"Edit {n}: ", own) for n, own in enumerate(checked["edits"], 1)),
                ("", checked["findings"]),
            )
            for finding in findings
            if finding["severity"] == "error"
        ]
        raise RefusedError("\n".join(["It would not run with these edits.", *errors]))


def require_design_fits(version: Version, user: User, edits: Sequence[Edit]) -> None:
    """Other kinds of edit are stored at once, and checked as a version afterwards."""
    if any(edit.stage == "design" for edit in edits):
        require_fitting(version, user, [edit.as_dict() for edit in edits])


def make_board(version: Version, _: str) -> bytes:
    model_of(version)[0].sketched([])  # a version that comes whole from the disk lacks its stages
    return _as_json(_board(version))


def make_sketch(version: Version, edits: str) -> bytes:
    return _as_json(sketch(model_of(version)[0], _board(version), json.loads(edits)))


@lru_cache(_BOARDS_KEPT)
def _board(version: Version) -> Board:
    if board := board_of(model_of(version)[0]):
        return board
    raise RefusedError(f"{version} has no track to design on.")


def _as_json(made: object) -> bytes:
    def plain(value: object) -> object:
        return value.as_dict() if isinstance(value, Finding) else vars(value)

    return json.dumps(made, default=plain, separators=(",", ":")).encode()
