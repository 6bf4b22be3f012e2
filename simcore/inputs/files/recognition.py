"""Tells what a file or sheet could be: by its name, or else by its content."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

from simcore.findings import Findings
from simcore.inputs.demand.columns import period_in
from simcore.inputs.demand.connections import CONNECTION_COLUMNS
from simcore.inputs.demand.content import CONNECTIONS, COUNTS, DEMAND, RECORDS
from simcore.inputs.demand.counts import COUNT_COLUMNS
from simcore.inputs.demand.journeys import DEMAND_COLUMNS
from simcore.inputs.demand.matrices import Matrix, find_matrices
from simcore.inputs.demand.record_formats import format_of
from simcore.inputs.dxf.detecting import is_dxf
from simcore.inputs.files.parts import Claim, Part
from simcore.inputs.files.text import decode, normalised
from simcore.inputs.gis.choice import is_named_as_stops
from simcore.inputs.gis.files import kinds_in
from simcore.inputs.gis.layers import LINES, POINTS
from simcore.inputs.grids.finding import has_grid
from simcore.inputs.gtfs.archive import is_gtfs
from simcore.inputs.osm.files import is_osm
from simcore.inputs.roads.reading import ROAD_TABLES
from simcore.inputs.sheets.csv_files import find_header
from simcore.inputs.tables.boardings import PASSENGER_COLUMNS
from simcore.inputs.tables.disruptions import DISRUPTION_COLUMNS
from simcore.inputs.tables.equipment import DEPOT_COLUMNS, LIGHT_COLUMNS, SIGNAL_COLUMNS
from simcore.inputs.tables.layovers import LAYOVER_COLUMNS
from simcore.inputs.tables.platforms import PLATFORM_COLUMNS
from simcore.inputs.tables.routes import ROUTE_COLUMNS
from simcore.inputs.tables.station_tracks import TRACK_COLUMNS
from simcore.inputs.tables.stop_map import STOP_MAP_COLUMNS
from simcore.inputs.tables.variation import ENTRY_DELAY_COLUMNS, HALTING_COLUMNS, RUNNING_COLUMNS
from simcore.inputs.tables.vehicles import VEHICLE_COLUMNS
from simcore.inputs.timetable.table import TIMETABLE_COLUMNS
from simcore.inputs.workbooks.refusal import WorkbookError, damaged
from simcore.inputs.workbooks.sheets import WORKBOOK_SUFFIXES, is_workbook, is_xls, read_sheets

DRAWING = "network.dxf"
ROAD_MAP = "roads.osm"
TRACK_LAYER, STOP_LAYER = "track layer", "stop layer"  # of a GIS; these have no usual names
TIMETABLE = "timetable.csv"
CHANGED_TIMETABLE = "variant_trips.csv"  # known only by its name
SETTINGS = "scenario.toml"
EDITS = "edits.toml"
CALIBRATION = "calibration.json"
FEDERATION = "federation.toml"
TABLES = {
    TIMETABLE: TIMETABLE_COLUMNS,
    "routes.csv": ROUTE_COLUMNS,
    "halting.csv": HALTING_COLUMNS,
    "running.csv": RUNNING_COLUMNS,
    "vehicles.csv": VEHICLE_COLUMNS,
    "entry_delays.csv": ENTRY_DELAY_COLUMNS,
    "stop_map.csv": STOP_MAP_COLUMNS,
    "tracks.csv": TRACK_COLUMNS,
    "layovers.csv": LAYOVER_COLUMNS,
    "passengers.csv": PASSENGER_COLUMNS,
    DEMAND: DEMAND_COLUMNS,
    COUNTS: COUNT_COLUMNS,
    CONNECTIONS: CONNECTION_COLUMNS,
    "platforms.csv": PLATFORM_COLUMNS,
    "signals.csv": SIGNAL_COLUMNS,
    "lights.csv": LIGHT_COLUMNS,
    "depots.csv": DEPOT_COLUMNS,
    "disruptions.csv": DISRUPTION_COLUMNS,
    **ROAD_TABLES,
}
GIS_ROLES = (TRACK_LAYER, STOP_LAYER)
ROLES = (
    *(DRAWING, *GIS_ROLES, ROAD_MAP, *TABLES, RECORDS, CHANGED_TIMETABLE),
    *(SETTINGS, EDITS, CALIBRATION, FEDERATION),
)

_START, _START_OF_A_GRID = 8192, 100_000  # bytes
_ROAD_MAP_NAME = re.compile(r"roads(\.osm|\.pbf|\.json)+(\.gz|\.bz2)?")
_SETTINGS_SECTION = re.compile(
    r"^\s*\[(network|timetable|operation|passengers|road|kpi|dispatch|observed)[].]", re.MULTILINE
)


def recognise(name: str, content: bytes) -> list[Part]:
    """The file as one part, or a part for each of its sheets. An FMU is never read here."""
    path, whole = PurePosixPath(name.lower()), Part(name, name, content)
    if path.suffix == ".fmu":
        return []
    if is_workbook(name, content) and not is_gtfs(content):
        try:
            return _sheets(name, content) or [whole]
        except WorkbookError as refusal:
            return [_refused(name, refusal)]
    if path.name in ROLES and not _is_another_table(whole, path.name):
        return [_claiming(_named(whole, path.name), Claim.OWN_FILE | Claim.FILE_NAME)]
    if (part := _by_content(whole)).role == DRAWING and _ROAD_MAP_NAME.fullmatch(path.name):
        return [_claiming(_named(whole, ROAD_MAP), Claim.OWN_FILE | Claim.FILE_NAME)]
    if part.role:
        return [_claiming(part, Claim.OWN_FILE)]
    if path.suffix == ".dwg" or content.startswith(b"AC10"):
        return [replace(whole, role=DRAWING)]
    if path.suffix in WORKBOOK_SUFFIXES:
        return [_refused(name, damaged("it does not start like one"))]
    return [whole]


def roles_in(name: str, content: bytes) -> list[str]:
    """The roles that a file or its sheets could play, by their names or their content."""
    claimed = {part.role for part in recognise(name, content) if part.claim}
    return [role for role in ROLES if role in claimed]


def title_of(role: str) -> str:
    """A role's name in messages: "track" and "timetable", or else its usual file name."""
    return {DRAWING: "track", ROAD_MAP: "road map", TIMETABLE: "timetable"}.get(role, role)


def all_but_a_table(content: bytes, has_roads: bool) -> str | None:
    """Says what is missing, if only one column keeps a file from being recognised."""
    start = _start_of(content)
    for role, columns in TABLES.items():
        if role in ROAD_TABLES and not has_roads:
            continue
        names = find_header(start, columns).names
        missing = [name for name in columns.required if name not in names]
        is_near = len(missing) == 1 and len(set(names) & set(columns.known)) >= 3
        if is_near and "scheduled_departure" not in names:
            return (
                f'It looks like a {role}, but has no column "{missing[0]}". '
                "Add or rename that column."
            )
    if any(matrix.is_square for matrix in _matrices(content)):
        return 'If it is a matrix of journeys, put "demand" into its name or its title.'
    return None


def _by_content(part: Part) -> Part:
    content, suffix = part.content, PurePosixPath(part.name).suffix.lower()
    if suffix in (".dxf", ".osm", ".pbf") or is_dxf(content) or is_osm(content):
        return _with_role(part, DRAWING)
    if is_gtfs(content):
        return _with_role(part, TIMETABLE)
    if role := _gis_role(part):
        return _with_role(part, role)
    if _SETTINGS_SECTION.search(_start_of(content)) and suffix != ".md":
        return _with_role(part, SETTINGS)
    return _as_table(part)


def _gis_role(part: Part) -> str | None:
    kinds = kinds_in(part.name, part.content)
    if LINES in kinds:
        return TRACK_LAYER
    return STOP_LAYER if POINTS in kinds or (kinds and is_named_as_stops(part.name)) else None


def _as_table(part: Part) -> Part:
    start = _start_of(part.content)
    if format_of(start):
        return _with_role(part, RECORDS)
    for role, columns in TABLES.items():
        names = set(find_header(start, columns).names)
        if "scheduled_departure" in names:  # results and observations have times of trips too
            return part
        if names >= set(columns.required):
            return _with_role(part, role)
    if _holds_grid(part, is_named=False):
        return _with_role(part, TIMETABLE, is_grid=True)
    if any(each.is_square and each.is_of_demand(part.name) for each in _matrices(part.content)):
        return replace(_with_role(part, DEMAND), is_matrix=True)
    return part


def _is_another_table(part: Part, role: str) -> bool:
    """A file called demand.csv or counts.csv may well be of roads, or of TIDES."""
    if role not in (DEMAND, COUNTS, CONNECTIONS):
        return False
    return _as_table(part).role not in (None, role, TIMETABLE)


def _matrices(content: bytes) -> list[Matrix]:
    text = _start_of(content, _START_OF_A_GRID)
    return [] if "\0" in text else find_matrices(text, Findings())


def _named(part: Part, role: str) -> Part:
    if role == DEMAND:
        names = find_header(_start_of(part.content), DEMAND_COLUMNS).names
        is_a_list = len({*names} & {*DEMAND_COLUMNS.known}) > 1
        matrices = [] if is_a_list else _matrices(part.content)
        part = replace(part, is_matrix=any(each.has_stops_across for each in matrices))
    return _with_role(part, role, role == TIMETABLE and _holds_grid(part, is_named=True))


def _with_role(part: Part, role: str, is_grid: bool = False) -> Part:
    claim = Claim.CONTENT if is_grid else Claim.CONTENT | Claim.HEADER
    return replace(part, role=role, claim=claim, is_grid=is_grid)


def _claiming(part: Part, reasons: int) -> Part:
    return replace(part, claim=part.claim | reasons) if part.role else part


def _holds_grid(part: Part, is_named: bool) -> bool:
    is_zip = part.content.startswith(b"PK\x03\x04")
    return not is_zip and has_grid(_start_of(part.content, _START_OF_A_GRID), is_named)


def _start_of(content: bytes, size: int = _START) -> str:
    return decode(content[:size], Findings())


def _sheets(file: str, content: bytes) -> list[Part]:
    """A workbook's parts. A sheet's name gives a role only if no sheet's content does."""
    sheets = read_sheets(content)
    parts = [
        Part(
            f"{file}/{normalised(s.name)}",
            file,
            s.as_csv(),
            is_hidden=s.is_hidden,
            is_xls=is_xls(content),
        )
        for s in sheets
    ]
    shown = [index for index, part in enumerate(parts) if part.content and not part.is_hidden]
    for index in shown:
        parts[index] = _as_table(parts[index])
    of_file, of_sheets = _table_called(file), [_table_called(sheet.name) for sheet in sheets]
    for index, role in [(i, of_sheets[i]) for i in shown] + [(i, of_file) for i in shown]:
        if role and not parts[index].role and all(part.role != role for part in parts):
            parts[index] = _named(parts[index], role)
    for index in shown if of_file == DEMAND else ():  # each period may have a matrix
        if not parts[index].role and (named := _named(parts[index], DEMAND)).is_matrix:
            is_timed = period_in(sheets[index].name) or _matrices(named.content)[0].period
            parts[index] = named if is_timed else parts[index]
    has_one_role = len({part.role for part in parts if part.role}) == 1
    return [
        _claiming(
            part,
            Claim.SHEET_NAME * (part.role == of_sheet)
            | Claim.OWN_FILE * has_one_role
            | Claim.WORKBOOK_NAME * (has_one_role and part.role == of_file),
        )
        for part, of_sheet in zip(parts, of_sheets, strict=True)
    ]


def _table_called(name: str) -> str:
    """Like entry_delays.csv for "Entry delays" and for "entry-delays.xlsx"."""
    role = re.sub(r"[\s-]+", "_", PurePosixPath(name).stem.strip().lower()) + ".csv"
    return role if role in TABLES else ""


def _refused(name: str, refusal: WorkbookError) -> Part:
    """The part for a workbook that cannot be opened. It counts as the timetable in doubt."""
    role = _table_called(name)
    claim = Claim.WORKBOOK_NAME if role else Claim.LAST_RESORT
    return Part(name, name, b"", role or TIMETABLE, claim, refusal=refusal)
