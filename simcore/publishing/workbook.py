"""A timetable as a workbook to print, with a grid for each line and direction."""

import io
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from difflib import SequenceMatcher
from functools import partial
from typing import Any, TypeAlias

import xlsxwriter

from simcore.clock import format_clock
from simcore.inputs.timetable.trips import Trip
from simcore.names import natural_order
from simcore.routes.network import Network

_Call: TypeAlias = tuple[str, bool]  # a stop, and whether it is a timing point
_FACTS = {
    "Trip": "name",
    "Line": "line",
    "Route": "route",
    "Block": "block",
    "Vehicle type": "vehicle_type",
}
_LABELS = 4  # columns before the times
_LONGEST_SHEET_NAME, _WIDEST_COLUMN, _A4 = 31, 32, 9


def grid_workbook(trips: Sequence[Trip], network: Network) -> bytes:
    names = {stop: stop for trip in trips for stop in trip.stops}
    for stop in names:
        with suppress(KeyError):  # only the studied trips' stops are sure to be on the track
            names[stop] = network.stop(stop).name
    content, taken = io.BytesIO(), set[str]()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for line, end, own in _directions(trips):
            title = f"Line {line} to {names[end]}"
            sheet = book.add_worksheet(_sheet_name(title, taken))
            _write(book, sheet, title, *_grid(own, names))
    return content.getvalue()


def _directions(trips: Sequence[Trip]) -> Iterator[tuple[str, str, list[Trip]]]:
    """A line, its last stop, and the trips that mostly go that way."""
    lines: dict[str, dict[tuple[str, ...], list[Trip]]] = defaultdict(lambda: defaultdict(list))
    for trip in trips:
        lines[trip.line][trip.stops].append(trip)
    for line in sorted(lines, key=natural_order):
        ways: dict[tuple[str, ...], list[Trip]] = {}
        for stops, own in sorted(lines[line].items(), key=lambda e: -len(e[0]) * len(e[1])):
            main = max(ways, key=partial(_shared, stops), default=stops)
            ways.setdefault(main if _shared(stops, main) > len(stops) / 2 else stops, []).extend(
                own
            )
        for stops, own in ways.items():
            yield line, stops[-1], own


def _shared(one: Sequence[str], other: Sequence[str]) -> int:
    """How many stops both call at in the same order."""
    return sum(each.size for each in SequenceMatcher(None, one, other, False).get_matching_blocks())


def _grid(trips: list[Trip], names: Mapping[str, str]) -> tuple[list[list[str]], list[list[str]]]:
    """The rows that describe the trips, and those with their times."""
    calls = _all_calls([*dict.fromkeys(map(_calls, trips))])
    columns = [(trip, _places(_calls(trip), calls)) for trip in trips]
    [(busiest, _)] = Counter(place for _, places in columns for place in places).most_common(1)
    columns.sort(key=lambda each: each[0].departures[each[1].get(busiest, 0)])
    has_seconds = any((trip.arrivals % 60).any() or (trip.departures % 60).any() for trip in trips)
    has_points = any(is_timed for _, is_timed in calls)

    heads = [
        [title, "", "", "", *texts]
        for title, field in _FACTS.items()
        if any(texts := [getattr(trip, field) for trip, _ in columns])
    ]
    heads.append(["Stop ID", "", "Timing point" * has_points, "", *[""] * len(columns)])
    rows = []
    for place, (stop, is_timed) in enumerate(calls):
        arrivals, departures = (
            [
                format_clock(getattr(trip, field)[places[place]])[: None if has_seconds else -3]
                if place in places
                else "–"
                for trip, places in columns
            ]
            for field in ("arrivals", "departures")
        )
        labels = [stop, names[stop] if names[stop] != stop else "", "yes" * is_timed]
        if arrivals != departures or place == len(calls) - 1:
            rows.append([*labels, "arr", *arrivals])
        if arrivals != departures or place < len(calls) - 1:
            rows.append([*labels, "dep", *departures])
    return heads, rows


def _calls(trip: Trip) -> tuple[_Call, ...]:
    return tuple(zip(trip.stops, trip.timing_points.tolist(), strict=True))


def _all_calls(patterns: Sequence[Sequence[_Call]]) -> list[_Call]:
    """A sequence that has the calls of every pattern in their order."""
    calls: list[_Call] = []
    for pattern in patterns:
        steps = SequenceMatcher(None, calls, pattern, autojunk=False).get_opcodes()
        calls = [
            call
            for kind, start, end, first, last in steps
            for call in (*calls[start:end], *(() if kind == "equal" else pattern[first:last]))
        ]
    return calls


def _places(pattern: Sequence[_Call], calls: Sequence[_Call]) -> dict[int, int]:
    """For each place in `calls` at which the pattern stops, which of its own calls that is."""
    ahead = iter(range(len(calls)))
    return {next(p for p in ahead if calls[p] == call): n for n, call in enumerate(pattern)}


def _sheet_name(title: str, taken: set[str]) -> str:
    stem, number = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title), 1
    name = stem[:_LONGEST_SHEET_NAME].rstrip()
    while name.lower() in taken:
        ending = f" ({(number := number + 1)})"
        name = stem[: _LONGEST_SHEET_NAME - len(ending)] + ending
    taken.add(name.lower())
    return name


def _write(
    book: Any, sheet: Any, title: str, heads: list[list[str]], rows: list[list[str]]
) -> None:
    """Every cell is written as text, so no name becomes a formula or a number."""
    sheet.write_string(0, 0, title, book.add_format({"bold": True, "font_size": 14}))
    head, plain = {"bold": True, "bg_color": "#E8E8E8"}, {"bottom": 4, "bottom_color": "#999999"}
    for first, part, style in ((1, heads, head), (1 + len(heads), rows, plain)):
        label, time = book.add_format(style), book.add_format(style | {"align": "center"})
        for row, cells in enumerate(part, first):
            for column, text in enumerate(cells):
                write = sheet.write_string if text else sheet.write_blank
                write(row, column, text, label if column < _LABELS else time)
    for column, cells in enumerate(map(list, zip(*heads, *rows, strict=True))):
        sheet.set_column(column, column, min(max(map(len, cells)) + 1, _WIDEST_COLUMN))
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    sheet.freeze_panes(1 + len(heads), _LABELS)
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.fit_to_pages(0, 1)
    sheet.repeat_columns(0, _LABELS - 1)
    sheet.set_footer("&L&A&RPage &P of &N")
