"""Which routes of a feed may run on a tramway, and what their lines are called."""

from collections import Counter
from dataclasses import dataclass

from simcore.findings import counted
from simcore.inputs.gtfs.feed import Feed
from simcore.inputs.rules import ALL
from simcore.inputs.settings import TimetableSettings

# Basic and extended route types. Operators list light rail as metro or railway too.
_TRAMS = {0, 5, *range(900, 1000)}
_OTHER_RAIL = {1, 2, 12, *range(100, 200), *range(300, 700)}


@dataclass(frozen=True)
class Line:
    name: str
    route_type: int | None
    is_certain: bool = True  # or else it runs only if it fits the track


def read_lines(feed: Feed) -> dict[str, Line]:
    """By route id. Routes of one name, agency and type are one line."""
    columns = ("route_short_name", "route_long_name", "route_type", "agency_id")
    keys = {
        route: (short or long or route, kind, agency)
        for _, route, short, long, kind, agency in feed.frame(
            "routes", ("route_id",), columns
        ).iter_rows()
    }
    # The tram keeps a name that it shares with a bus.
    owners: dict[str, tuple[str, str, str]] = {}
    for key in sorted(keys.values(), key=lambda key: _number(key[1]) not in _TRAMS):
        owners.setdefault(key[0], key)
    return {
        route: Line(
            key[0] if owners[key[0]] == key and key[0] != ALL else f"{key[0]} ({route})",
            _number(key[1]),
        )
        for route, key in keys.items()
    }


def choose_lines(lines: dict[str, Line], wanted: TimetableSettings, feed: Feed) -> dict[str, Line]:
    types = Counter(line.route_type for line in lines.values())
    certain, possible = set(wanted.route_types) or _TRAMS, set[int | None]()
    if not wanted.route_types and not wanted.lines:
        possible = {*_OTHER_RAIL} if types.keys() & (_TRAMS | _OTHER_RAIL) else {*types}
    chosen = {
        route: Line(line.name, line.route_type, is_certain)
        for route, line in lines.items()
        if (is_certain := line.route_type in certain or line.name in wanted.lines)
        or line.route_type in possible
    }
    findings = feed.about("routes")
    if lines and not chosen and wanted.route_types:
        findings.error(
            "gtfs.no_routes",
            f"no route has a type that timetable.route_types names. The feed has {_listed(types)}.",
        )
    elif others := Counter(line.route_type for route, line in lines.items() if route not in chosen):
        findings.info(
            "gtfs.other_routes",
            f"left out {_listed(others)}. To run them, name them in timetable.route_types or "
            "timetable.lines.",
        )
    elif possible and not types.keys() & (_TRAMS | _OTHER_RAIL) and lines:
        findings.warning(
            "gtfs.no_trams",
            f"the feed lists no trams or trains, only {_listed(types)}. Those that fit the track "
            "are run as trams. To confirm that, set timetable.route_types.",
        )
    return chosen


def _number(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 9 else None


def _listed(types: Counter[int | None]) -> str:
    return ", ".join(
        f"{counted(count, 'route')} of {'no type' if kind is None else f'type {kind}'}"
        for kind, count in types.most_common(10)
    )
