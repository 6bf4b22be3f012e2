"""Gives a line other stops. Its short workings and depot runs follow where they can."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from simcore.design.layout import Layout, Service
from simcore.design.platforms import as_ids, options_along, siblings, way_back
from simcore.design.rerouting import Router, as_it_is
from simcore.design.retiming import rerouted
from simcore.design.termini import with_turn_checked
from simcore.design.traces import Trace
from simcore.edits.edit import EditError, lines_of, require
from simcore.edits.lines import Reroute
from simcore.findings import Findings
from simcore.inputs.tables.rules import ALL
from simcore.inputs.timetable.spines import find_spines
from simcore.routes.paths import Pattern

_STAYING = 1.0  # m that a kept stop's own platform is worth
_STAYING_AT_AN_END = 1000.0  # the vehicles turn there, so a nearer namesake will not do


class _Change(NamedTuple):
    """Other stops between two that stay. At an end of the line, one of those is None."""

    before: str | None
    old: tuple[str, ...]
    new: tuple[str, ...]
    after: str | None


def reroute(layout: Layout, edit: Reroute, findings: Findings) -> Layout:
    if edit.line == ALL:
        raise EditError("give one line.")
    require("line", edit.line, lines_of(layout.inputs))
    router, line = Router(layout), edit.line
    trips = [trip for trip in layout.trips if trip.line == line]
    mains = [
        layout.traces[Pattern.of(trips[spine.members[0][0][0]])]
        for spine in find_spines([trip.stops for trip in trips])
    ]
    changes: dict[Service, Trace] = {}

    def redirect(stops: list[str], main: Trace, *, is_exact: bool) -> Trace:
        own = list(_changes(main.stops, _in_terms_of(layout, main, stops)))
        for (other, pattern), trace in layout.services.items():
            is_free = other == line and (line, pattern) not in changes
            if is_free and (changed := _changed(trace.stops, own)) != trace.stops:
                new = _retraced(layout, router, line, trace, changed, is_exact)
                router.check(line, new, trace, findings)
                changes[line, pattern] = new
        return next((t for s, t in changes.items() if layout.services[s] is main), main)

    stops = as_ids(layout, edit.stops)
    main = max(mains, key=lambda each: _likeness(layout, each, stops))
    out, after = redirect(stops, main, is_exact=True), layout
    if others := [each for each in mains if each is not main and edit.back != ()]:
        if edit.back:
            back = as_ids(layout, edit.back)
        else:
            back = _mirrored(layout, line, main, out, others, findings)
        opposite = max(others, key=lambda each: _likeness(layout, each, back))
        if edit.back or _likeness(layout, opposite, main.stops[::-1]) >= 2:
            home = redirect(back, opposite, is_exact=edit.back is not None)
            for old, ended, onward in ((main, out, home), (opposite, home, out)):
                if onward.stops and ended.stops[-1:] not in ((), old.stops[-1:]):
                    vehicle = layout.inputs.vehicle_of(trips[0])
                    after = with_turn_checked(after, line, vehicle, ended, onward, findings)
    if not changes:
        findings.warning("edits.no_change", f"line {line} has these stops already.")
    return rerouted(layout, changes, edit, findings, after)


def _mirrored(
    layout: Layout, line: str, main: Trace, out: Trace, others: list[Trace], findings: Findings
) -> list[str]:
    """The way back with the same changes. Where it had stops of its own, it keeps them."""
    back = max(others, key=lambda each: _likeness(layout, each, main.stops[::-1]))
    new = way_back(layout, line, out, findings, main.stops)
    old, new = (_in_terms_of(layout, back, stops) for stops in (main.stops[::-1], new))
    shared = [stop for stop in back.stops if stop in old]
    stops = list(back.stops)
    for change in _changes(shared, [stop for stop in new if stop in shared or stop not in old]):
        start = stops.index(change.before) + 1 if change.before in stops else 0
        end = stops.index(change.after, start) if change.after in stops[start:] else len(stops)
        stops[start:end] = change.new
    return stops


def _in_terms_of(layout: Layout, main: Trace, stops: Sequence[str]) -> list[str]:
    """Each stop as the platform that the line has there, if it has one that is not named too."""
    free = set(main.stops) - set(stops)
    return [
        stop if stop in main.stops else next((s for s in siblings(layout, stop) if s in free), stop)
        for stop in stops
    ]


def _likeness(layout: Layout, main: Trace, stops: Sequence[str]) -> float:
    """How many stops they share in order. The very platforms break a tie."""
    blocks = SequenceMatcher(None, main.stops, _in_terms_of(layout, main, stops), False)
    shared = sum(block.size for block in blocks.get_matching_blocks())
    return shared + len(set(main.stops) & set(stops)) / (len(stops) + 1)


def _changes(old: Sequence[str], new: Sequence[str]) -> Iterator[_Change]:
    for what, start, end, first, last in SequenceMatcher(None, old, new, False).get_opcodes():
        if what != "equal":
            before, after = old[start - 1] if start else None, old[end] if end < len(old) else None
            yield _Change(before, tuple(old[start:end]), tuple(new[first:last]), after)


def _changed(stops: tuple[str, ...], changes: Sequence[_Change]) -> tuple[str, ...]:
    """A pattern takes each change whose old stops it has. One that is cut short is cut too."""
    for before, old, new, after in changes:
        if before is None and after is None:
            stops = new if stops == old else stops
        elif after is None:
            stops = _with_end(stops, before or "", old, new)
        elif before is None:
            stops = _with_end(stops[::-1], after, old[::-1], new[::-1])[::-1]
        else:
            run = (before, *old, after)
            for start in range(len(stops) - len(run), -1, -1):
                if stops[start : start + len(run)] == run:
                    stops = (*stops[: start + 1], *new, *stops[start + len(run) - 1 :])
    return stops


def _with_end(
    stops: tuple[str, ...], last: str, old: tuple[str, ...], new: tuple[str, ...]
) -> tuple[str, ...]:
    if last not in stops:
        return () if not new and set(stops) <= set(old) else stops
    kept = len(stops) - stops[::-1].index(last)
    rest = stops[kept:]
    is_meant = rest == old or (not new and rest == old[: len(rest)])
    return (*stops[:kept], *new) if is_meant else stops


def _retraced(
    layout: Layout, router: Router, line: str, old: Trace, stops: tuple[str, ...], is_exact: bool
) -> Trace:
    """A stop keeps its platform, unless it has a new neighbour that needs another."""
    if len(stops) < 2:
        return Trace((), (), ())
    calls, kept = options_along(layout, stops, is_exact=is_exact), as_it_is(old)
    for first, start, size in SequenceMatcher(None, old.stops, stops, False).get_matching_blocks():
        for step in range(size):
            call, own = start + step, kept[first + step]
            is_joint = (step == 0 and call > 0) or (step == size - 1 and call < len(stops) - 1)
            is_end = (first + step, call) in ((0, 0), (len(kept) - 1, len(stops) - 1))
            worth = _STAYING_AT_AN_END if is_end else _STAYING
            others = [each._replace(cost=each.cost + worth) for each in calls[call]]
            calls[call] = [*own, *others] if is_joint else own
    return router.trace(line, calls, old)
