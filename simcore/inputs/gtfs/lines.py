"""Which routes of a feed may run on a tramway, and what their lines are called."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from simcore.findings import counted, quoted
from simcore.inputs.gtfs.feed import Feed, some_of
from simcore.inputs.settings.keys import TimetableSettings
from simcore.inputs.tables.rules import ALL

# Basic and extended route types. Operators list light rail as metro or railway too.
_TRAMS = {0, 5, *range(900, 1000)}
_OTHER_RAIL = {1, 2, 12, *range(100, 200), *range(300, 700)}


@dataclass(frozen=True)
class Line:
    """The line of one route."""

    route: str
    sign: str  # what passengers call it, as they may call another
    route_type: int | None
    agency: str
    agency_name: str
    name: str = ""  # that no other line has
    is_certain: bool = True  # or else it runs only if it fits the track

    @property
    def key(self) -> tuple[str, int | None, str]:
        """Routes of one name, type and agency are one line."""
        return self.sign, self.route_type, self.agency

    @property
    def with_agency(self) -> str:
        return f"{self.sign} ({self.agency_name})" if self.agency_name else self.sign

    @property
    def with_route(self) -> str:
        return f"{self.sign} ({self.route})"


def read_lines(feed: Feed) -> dict[str, Line]:
    """The line of each route, by route id. `named` gives them their names later."""
    agencies = dict(feed.frame("agency", (), ("agency_id", "agency_name")).drop("row").iter_rows())
    columns = ("route_short_name", "route_long_name", "route_type", "agency_id")
    rows = feed.frame("routes", ("route_id",), columns).iter_rows()
    return {
        route: Line(
            route, short or long or route, _number(kind), agency, agencies.get(agency) or agency
        )
        for _, route, short, long, kind, agency in rows
    }


def named(lines: Mapping[str, Line], wanted: Collection[str]) -> dict[str, Line]:
    """Gives lines unique names. Of those with one sign, all but one add their route's id.

    The plain name goes to a tram before a bus, and to the agency with most of the `wanted` lines.
    A line that is wanted with its agency or its route's id goes by that name.
    """
    signs = {
        (line.agency, line.sign, line.route_type in _TRAMS)
        for line in lines.values()
        if line.sign in wanted or line.with_agency in wanted
    }
    votes = Counter((agency, is_tram) for agency, _, is_tram in signs)

    def rank(line: Line) -> tuple[bool, int]:
        is_tram = line.route_type in _TRAMS
        return not is_tram, -votes[line.agency, is_tram]

    owners: dict[str, Line] = {}
    for line in sorted(lines.values(), key=rank):
        owners.setdefault(line.sign, line)
        owners.setdefault(line.with_agency, line)

    def name_of(line: Line) -> str:
        if line.with_route in wanted:
            return line.with_route
        own = [name for name in (line.with_agency, line.sign) if owners[name].key == line.key]
        names = [name for name in own if name in wanted or name == line.sign]
        return names[0] if names and names[0] != ALL else line.with_route

    return {route: replace(line, name=name_of(line)) for route, line in lines.items()}


def choose_lines(
    lines: Mapping[str, Line], wanted: TimetableSettings, has_track: bool, feed: Feed
) -> dict[str, Line]:
    """The lines to read. With no track, other trains are taken only if the feed has no trams."""
    types = Counter(line.route_type for line in lines.values())
    has_rail = bool(types.keys() & (_TRAMS | _OTHER_RAIL))
    certain, possible = set(wanted.route_types) or _TRAMS, set[int | None]()
    if not wanted.route_types and not wanted.lines and (has_track or not types.keys() & _TRAMS):
        possible = {*_OTHER_RAIL} if has_rail else {*types}
    chosen = {
        route: replace(line, is_certain=is_certain)
        for route, line in lines.items()
        if (is_certain := line.route_type in certain or line.name in wanted.lines)
        or line.route_type in possible
        or (line.sign in wanted.lines and line.route_type in _OTHER_RAIL)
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
    elif possible and not has_rail and lines:
        findings.warning(
            "gtfs.no_trams",
            f"the feed lists no trams or trains, only {_listed(types)}. "
            f"{'Those that fit the track' if has_track else 'They'} are run as trams. To confirm "
            "that, set timetable.route_types.",
        )
    return chosen


def settled(lines: Mapping[str, Line], wanted: Collection[str]) -> dict[str, Line]:
    """If the settings name lines, drops the doubtful trains that they do not name."""
    return {
        route: replace(line, is_certain=True) if wanted else line
        for route, line in lines.items()
        if line.is_certain or line.name in wanted or not wanted
    }


def check_names(lines: Collection[Line], wanted: Collection[str], feed: Feed) -> None:
    """Warns where a wanted line's name is used by several agencies."""
    for name in wanted:
        meant = next((line for line in lines if line.name == line.sign == name), None)
        others = {
            quoted(line.with_agency)
            for line in lines
            if meant and line.sign == name and line.agency != meant.agency
            if line.name not in wanted
        }
        if meant and others:
            feed.about("routes").warning(
                "gtfs.same_name",
                f"timetable.lines names {quoted(name)}, which several agencies have. It is taken "
                f"as {quoted(meant.with_agency)}. Name it so, or else {some_of(sorted(others))}.",
            )


def _number(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 9 else None


def _listed(types: Counter[int | None]) -> str:
    return ", ".join(
        f"{counted(count, 'route')} of {'no type' if kind is None else f'type {kind}'}"
        for kind, count in types.most_common(10)
    )
