"""Reads all that a scenario's files say of passengers, and picks the one source of demand."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePosixPath

from simcore.findings import Findings
from simcore.inputs.demand.columns import WHOLE_DAY, Period, period_in
from simcore.inputs.demand.connections import read_connections
from simcore.inputs.demand.content import (
    CONNECTIONS,
    COUNTS,
    DEMAND,
    RECORDS,
    Counts,
    DemandInputs,
    Journeys,
)
from simcore.inputs.demand.counts import joined_counts, read_counts
from simcore.inputs.demand.journeys import joined_journeys, read_journeys
from simcore.inputs.demand.matrices import find_matrices
from simcore.inputs.demand.record_formats import FORMATS, IN_A_FEED, RecordFormat, format_of
from simcore.inputs.demand.records import read_records
from simcore.inputs.demand.transfers import read_transfers
from simcore.inputs.files.parts import Part
from simcore.inputs.files.recognition import TIMETABLE
from simcore.inputs.files.sources import Sources
from simcore.inputs.files.text import decode
from simcore.inputs.gtfs.archive import Archive, read_members
from simcore.inputs.gtfs.feed import Feed
from simcore.inputs.settings.keys import Settings
from simcore.inputs.sheets.csv_files import read_table
from simcore.inputs.sheets.identifiers import with_ids_restored
from simcore.inputs.sheets.known_names import KnownNames
from simcore.inputs.timetable.trips import Timetable


def read_demand(
    sources: Sources, known: KnownNames, published: Timetable, settings: Settings
) -> DemandInputs:
    """Journeys outrank counts, and counts outrank records."""
    journeys, counts = _journeys(sources, known), _counts(sources, known)
    if journeys and counts:
        _report_outranked(sources.about(COUNTS), journeys.file)
    stated = journeys or counts
    if stated and RECORDS in sources:
        _report_outranked(sources.about(RECORDS), stated.file)
    if not stated and settings.passengers.use_records:
        stated = _recorded(sources, known, published, settings)
    demand = DemandInputs(
        journeys=stated if isinstance(stated, Journeys) else None,
        counts=stated if isinstance(stated, Counts) else None,
        connections=read_connections(sources.table(CONNECTIONS, known)),
    )
    if not (published.stops and (stated or settings.passengers.assumed_journeys)):
        return demand
    heard, content = Findings(sources.about(TIMETABLE).file), sources.content(TIMETABLE)
    feed = Feed(Archive(content, heard, ("transfers", "trips")), heard)
    transfers = read_transfers(feed, published, settings.passengers.transfer_wait)
    _pass_on(heard, sources.findings)
    return replace(demand, transfers=transfers)


def _journeys(sources: Sources, known: KnownNames) -> Journeys | None:
    parts = sources.readable(DEMAND)
    pieces, totals = list[Journeys | None](), list[Journeys | None]()
    for part in parts:
        if not part.is_matrix:
            period = _period_of(part) if part.is_sheet else WHOLE_DAY
            pieces.append(read_journeys(sources.table_of(part, DEMAND, known), period))
            continue
        about = sources.findings.about(part.name)
        for matrix in find_matrices(decode(part.content, about, known.letters), about):
            period = matrix.period or _period_of(part)
            piece = read_journeys(
                with_ids_restored(matrix.as_table(about, known.has), known), period
            )
            (totals if period is WHOLE_DAY else pieces).append(piece)
    if any(pieces) and all(part.is_matrix for part in parts):
        for total in filter(None, totals):
            sources.findings.about(total.file).warning(
                "passengers.outranked",
                f"the matrix with no period is not used, since its {total.counts.sum():,.0f} "
                "journeys may be the sum of the others. To use it, give it a title like "
                "09:00-15:00.",
            )
        totals = []
    file = parts[0].file if parts else DEMAND
    return joined_journeys([*filter(None, pieces + totals)], file, sources.findings)


def _counts(sources: Sources, known: KnownNames) -> Counts | None:
    parts = sources.readable(COUNTS)
    pieces = (
        read_counts(sources.table_of(p, COUNTS, known), _period_of(p) if p.is_sheet else WHOLE_DAY)
        for p in parts
    )
    return joined_counts([*filter(None, pieces)], parts[0].file if parts else COUNTS)


def _period_of(part: Part) -> Period:
    title = part.name.removeprefix(f"{part.file}/") if part.is_sheet else ""
    return period_in(title) or period_in(PurePosixPath(part.file).stem) or WHOLE_DAY


def _recorded(
    sources: Sources, known: KnownNames, published: Timetable, settings: Settings
) -> Counts | Journeys | None:
    texts = list(_texts(sources, known, published))
    zone = settings.observed.time_zone or published.time_zone
    for kind in FORMATS:
        heard, own = Findings(), [(name, text) for each, name, text in texts if each is kind]
        tables = [
            read_table(text, kind.columns, heard.about(name), known.has) for name, text in own
        ]
        heard = _only_errors(heard)  # most of their columns are of no use here
        tables = [replace(each, findings=heard.about(each.findings.file)) for each in tables]
        tables = [with_ids_restored(table, known) for table in tables]
        about = heard.about(own[0][0] if own else None)
        found = read_records(
            kind, tables, published.trips, zone, about, is_in_the_feed=RECORDS not in sources
        )
        _pass_on(heard, sources.findings)
        if found:
            for name in (name for each, name, _ in texts if each is not kind):
                _report_outranked(sources.findings.about(name), found.file)
            return found
    return None


def _texts(
    sources: Sources, known: KnownNames, published: Timetable
) -> Iterator[tuple[RecordFormat, str, str]]:
    """The files of records, each with its format and name. One beside a feed outranks its own."""
    files = {part.name: part.content for part in sources.readable(RECORDS)}
    if published.stops and not files:
        members = read_members(sources.content(TIMETABLE), Findings(), IN_A_FEED)
        files = {f"{sources.about(TIMETABLE).file}/{t}.txt": data for t, data in members.items()}
    for name, content in files.items():
        if kind := format_of(text := decode(content, Findings(), known.letters)):
            yield kind, name, text


def _only_errors(findings: Findings) -> Findings:
    kept = Findings()
    kept.extend(each for each in findings if each.severity == "error")
    return kept


def _pass_on(heard: Findings, findings: Findings) -> None:
    """A planner cannot mend another's data, so its faults stop no run."""
    for each in heard:
        if each.severity == "error":
            message = f"left out: {each.message}"
            findings.about(each.file).warning("passengers.bad_record", message, each.row)
        else:
            findings.extend([each])


def _report_outranked(findings: Findings, winner: str) -> None:
    findings.warning("passengers.outranked", f"it is not used, since {winner} gives the demand.")
