"""Makes one timetable of several grids, sheets or files."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from simcore.clock import format_clock
from simcore.findings import Findings, quoted
from simcore.inputs.timetable.trips import Timetable, Trip

_MOST_NAMED = 3


def joined(pieces: Sequence[Timetable], findings: Findings) -> Timetable:
    """One timetable of all pieces. With none, it takes the file name of `findings`."""
    if len(pieces) > 1:
        _check_overlaps(pieces, findings)
        pieces = [Timetable(p.file, [replace(t, file=p.file) for t in p.trips]) for p in pieces]
    trips = sorted(_named_apart(pieces, findings), key=lambda trip: (trip.departures[0], trip.name))
    files = list(dict.fromkeys(piece.file for piece in pieces)) or [findings.file or ""]
    if len(files) > _MOST_NAMED:
        files[1:] = [f"one of {len(files) - 1} more"]
    return Timetable(" or ".join(files), trips)


def _check_overlaps(pieces: Sequence[Timetable], findings: Findings) -> None:
    """Two grids for the same stops and hours are often a weekday and a Sunday, or a copy."""
    seen: dict[tuple[object, ...], list[tuple[str, Trip, set[float]]]] = defaultdict(list)
    for piece in pieces:
        services = defaultdict(list)
        for trip in piece.trips:
            services[trip.line, trip.stops].append(trip)
        for service, trips in services.items():
            starts = {float(trip.departures[0]) for trip in trips}
            for file, other, others in seen[service]:
                if min(starts) <= max(others) and min(others) <= max(starts):
                    place = f"{file}, row {other.rows[0]}"
                    _report_overlap(trips[0], place, starts & others, findings.about(piece.file))
                    break
            seen[service].append((piece.file, trips[0], starts))


def _report_overlap(trip: Trip, other: str, shared: set[float], findings: Findings) -> None:
    both = f"line {quoted(trip.line)} from {quoted(trip.stops[0])} also stands in {other}"
    advice = "If they are for different days, or one is a copy, remove or hide one."
    if shared:
        message = f"{both}, and both have a trip at {format_clock(min(shared))}. {advice}"
        findings.error("timetable.listed_twice", message, int(trip.rows[0]))
    else:
        message = f"{both}, for the same hours. The trips of both are run. {advice}"
        findings.warning("timetable.overlap", message, int(trip.rows[0]))


def _named_apart(pieces: Sequence[Timetable], findings: Findings) -> Iterator[Trip]:
    """Makes trips' names unique, by adding the line, first stop and time where needed."""
    uses = Counter(trip.name for piece in pieces for trip in piece.trips)
    copies: Counter[str] = Counter()
    for piece in pieces:
        is_reported = False
        for trip in piece.trips:
            if uses[trip.name] == 1:
                yield trip
                continue
            own = usual_name(trip.line, trip.stops[0], trip.departures[0])
            name = stem = own if own == trip.name else f"{trip.name} ({own})"
            while name in uses or name in copies:
                copies[stem] += 1
                name = f"{stem}/{copies[stem]}"
            copies[name] += 1
            if not is_reported:
                findings.about(piece.file).info(
                    "timetable.trips_renamed",
                    f"trips that share a name are told apart, like {quoted(name)}.",
                    int(trip.rows[0]),
                )
            is_reported = True
            yield replace(trip, name=name)


def usual_name(line: str, stop: str, start: float) -> str:
    clock = format_clock(start if start >= 0 else 0)  # a time that was not read is NaN
    return f"{line}-{stop}-{clock.removesuffix(':00').replace(':', '')}"
