"""Gives each role to the file or sheet with the strongest claim, and accounts for the others."""

from collections.abc import Sequence
from dataclasses import replace

from simcore.findings import Findings
from simcore.inputs.demand.content import COUNTS, DEMAND, RECORDS
from simcore.inputs.files.parts import Claim, Part
from simcore.inputs.files.recognition import (
    DRAWING,
    GIS_ROLES,
    ROAD_MAP,
    ROLES,
    STOP_LAYER,
    TIMETABLE,
    TRACK_LAYER,
    all_but_a_table,
    title_of,
)
from simcore.inputs.gis.choice import is_named_as_stops, is_named_as_track
from simcore.inputs.roads.reading import NODES, ROAD_TABLES, SECTIONS

_OLD_FORMAT = (
    "in an .xls file, errors like #REF! and all but the first place of a merged cell are read as "
    "empty. If it has such cells, save it as .xlsx."
)


def cast(parts: Sequence[Part], findings: Findings) -> dict[str, list[Part]]:
    """The parts that play each role. The timetable, GIS layers and demand may have several."""
    chosen: dict[str, list[Part]] = {}
    settled = set()
    if all(part.role != SECTIONS for part in parts):
        parts = [_unless_nodes(part) for part in parts]
    parts = _without_stray_layers(parts, findings)
    if layers := [part for part in parts if part.role == TRACK_LAYER]:
        chosen[DRAWING] = layers
    for role in (role for role in ROLES if role not in chosen):
        for part in _contenders(parts, role):
            settled.add(part.name)
            about, others = findings.about(part.name), chosen.setdefault(role, [])
            if part.refusal:
                about.error(part.refusal.code, str(part.refusal))
            elif others and not _go_together(others[0], part):
                about.error(
                    "scenario.two_files",
                    f"this {part.noun} and {others[0].name} could both be the scenario's "
                    f"{title_of(role)}. Keep one of them.",
                )
                continue
            elif part.claim and Claim.FILE_NAME not in part.claim and role not in GIS_ROLES:
                about.info("scenario.recognised", f"read as the {title_of(role)}.")
            if part.is_xls:
                findings.about(part.file).warning("workbook.old_format", _OLD_FORMAT)
            others.append(part)
    for part in parts:
        if part.name not in settled:
            _report_unused(part, chosen, findings.about(part.name))
    if ROAD_MAP in chosen and TIMETABLE in chosen:  # the only map has the track too
        chosen.setdefault(DRAWING, chosen[ROAD_MAP])
    return chosen


def _unless_nodes(part: Part) -> Part:
    """Takes the role of road nodes from a table that is not named so. There are no roads."""
    if part.role == NODES and not part.claim & (Claim.FILE_NAME | Claim.SHEET_NAME):
        return replace(part, role=None, claim=Claim.LAST_RESORT)
    return part


def _without_stray_layers(parts: Sequence[Part], findings: Findings) -> Sequence[Part]:
    """Leaves out and reports GIS files that lie beside a scenario which needs none."""
    roles = {part.role for part in parts}
    drawing = next((part for part in parts if part.role == DRAWING and part.claim), None)
    layers = [part.name for part in parts if part.role == TRACK_LAYER]
    if drawing:
        reason = f", since {drawing.name} is the scenario's track. To use it, remove the other"
    elif TIMETABLE not in roles and not roles.isdisjoint((ROAD_MAP, *ROAD_TABLES)):
        reason = ", since the scenario has no timetable"
    elif ROAD_MAP in roles and not any(map(is_named_as_track, layers)):
        reason = '. If it is the track, put "track" into its name'
    elif layers:
        return parts
    else:
        reason = ". Stops need track to lie on: add a layer of lines"
    has_track = drawing or (ROAD_MAP in roles and TIMETABLE in roles)
    stray = [
        part
        for part in parts
        if part.role in GIS_ROLES
        and not (has_track and part.role == STOP_LAYER and is_named_as_stops(part.name))
    ]
    for part in stray:
        why = "" if has_track and part.role == STOP_LAYER else reason
        findings.about(part.name).info("scenario.unused_file", f"this file is not used{why}.")
    return [part for part in parts if part not in stray]


def _contenders(parts: Sequence[Part], role: str) -> list[Part]:
    """The parts with the strongest claim. If that is a grid's, the other grids add to it."""
    claiming = sorted((part for part in parts if part.role == role), key=lambda part: -part.claim)
    return [p for p in claiming if p.claim == claiming[0].claim or _add_up(claiming[0], p)]


def _add_up(first: Part, other: Part) -> bool:
    """Demand may fill several sheets of a workbook, and matrices or records several files."""
    if first.role == RECORDS or (first.role in (DEMAND, COUNTS) and first.file == other.file):
        return True
    is_by_content = Claim.FILE_NAME not in first.claim and Claim.OWN_FILE in other.claim
    return (first.is_matrix and other.is_matrix and is_by_content) or _are_grids(first, other)


def _are_grids(first: Part, other: Part) -> bool:
    """Whether both are grids that add up: both files of their own, or both sheets."""
    return first.is_grid and other.is_grid and Claim.OWN_FILE not in first.claim ^ other.claim


def _go_together(first: Part, other: Part) -> bool:
    if first.role in GIS_ROLES:
        return True
    return _add_up(first, other) or (first.role == TIMETABLE and first.file == other.file)


def _report_unused(part: Part, chosen: dict[str, list[Part]], findings: Findings) -> None:
    has_roads = not chosen.keys().isdisjoint(ROAD_TABLES)
    unused = f"this {part.noun} is not used"
    code = "scenario.unused_sheet" if part.is_sheet else "scenario.unused_file"
    if part.refusal:  # it may hold a table that the scenario is meant to have
        findings.warning(part.refusal.code, f"{unused}: {part.refusal}")
    elif part.is_hidden:
        findings.info(code, f"{unused}, since it is hidden.")
    elif part.role == DRAWING and not part.claim:
        findings.info(code, f"{unused}. If it is the track, export it from the CAD program as DXF.")
    elif part.role and _may_be_missed(part, chosen[part.role][0]):
        findings.warning(
            "scenario.outranked",
            f"{unused}, since {chosen[part.role][0].name} is the scenario's "
            f"{title_of(part.role)}. To use this {part.noun}, remove the other.",
        )
    elif not part.role and (near := all_but_a_table(part.content, has_roads)):
        findings.warning("scenario.unrecognised_table", f"{unused}. {near}")
    else:
        findings.info(code, f"{unused}.")


def _may_be_missed(part: Part, winner: Part) -> bool:
    """Whether an unused part deserves a warning, unlike a spare copy of the usual file."""
    return part.is_sheet or part.is_grid or Claim.FILE_NAME not in winner.claim
