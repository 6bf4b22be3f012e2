"""The source feed, with the times and blocks of the studied trips changed."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import polars as pl

from simcore.findings import Findings, counted, quoted
from simcore.inputs.files.recognition import TIMETABLE
from simcore.inputs.gtfs.archive import Archive
from simcore.inputs.gtfs.feed import Feed, is_among, some_of, trimmed
from simcore.inputs.gtfs.frequencies import Period, departures, read_periods, run_name
from simcore.inputs.gtfs.names import READ
from simcore.inputs.timetable.trips import Trip
from simcore.publishing.blocks import FreshNames, Working, blocks_apart
from simcore.publishing.feed_edits import feed_edits
from simcore.publishing.feed_trips import FeedTrip, read_feed_trips, retimed
from simcore.publishing.headways import Run, Template, as_templates
from simcore.publishing.outcomes import Outcome, outcomes_of
from simcore.publishing.rewriting import rewritten
from simcore.publishing.service_days import DaysOfServices
from simcore.publishing.transfers import check_ties, read_ties, tied_trips
from simcore.scenario.scenario import Scenario


@dataclass(frozen=True)
class _Source:
    """As much of the feed as the change touches."""

    trips: dict[str, FeedTrip]
    runs: dict[str, tuple[str, int, Period]]  # by name: its trip of frequencies.txt, and its start
    ties: pl.DataFrame
    days: DaysOfServices
    fresh_trip: FreshNames
    fresh_block: FreshNames

    def trip_of(self, name: str) -> FeedTrip:
        """The feed's trip. One of frequencies.txt gets its own times, not its template's."""
        if name not in self.runs:
            return self.trips[name]
        template, start, _ = self.runs[name]
        trip = self.trips[template]
        return replace(trip.later_by(start - trip.start), name=name, block="")


@dataclass
class _Change:
    trips: dict[str, FeedTrip] = field(default_factory=dict)  # that have clock times
    repeats: dict[str, str] = field(default_factory=dict)  # the trip that each of those repeats
    templates: dict[str, list[Template]] = field(default_factory=dict)
    replaced: set[str] = field(default_factory=set)  # the source's trips that give way

    def by_source(self) -> dict[str, list[FeedTrip]]:
        trips: dict[str, list[FeedTrip]] = {name: [] for name in self.replaced}
        templates = [each.trip for own in self.templates.values() for each in own]
        for trip in sorted([*self.trips.values(), *templates], key=lambda t: t.name != t.source):
            trips.setdefault(trip.source, []).append(trip)
        return trips


def changed_feed(
    given: Scenario, trips: Sequence[Trip], findings: Findings
) -> tuple[bytes, list[Trip]]:
    """The feed, and the trips as it has them."""
    content = given.recipe.sources.content(TIMETABLE)
    outcomes, removed = outcomes_of(given, trips, findings)
    gone = {trip.name for trip in removed}
    source = _read(content, outcomes, gone)
    change = _changed(source, outcomes, gone, findings)
    _keep_blocks_apart(source, change, findings)
    check_ties(source.ties, source.trips, change.trips, findings)
    new = change.by_source()
    for name in new.keys() - change.replaced:  # it is only copied
        new[name].insert(0, source.trips[name])
    edits = feed_edits(source.trips, new, change.templates)
    changed = [name for name in new if any(name in edit.ids for edit in edits.values())]
    source.days.report({source.trips[name].service for name in changed}, findings)
    carried = {
        part.name: part
        for outcome in outcomes
        if not outcome.is_repeat and (trip := change.trips.get(outcome.name))
        for part in _as_published(outcome, trip)
    }
    return rewritten(content, edits), [carried.get(trip.name, trip) for trip in trips]


def _as_published(outcome: Outcome, trip: FeedTrip) -> list[Trip]:
    """A trip's parts, with its block in the feed and no time outside its first and last there."""
    first, last = trip.times[0, 0], trip.times[-1, 1]
    return [
        replace(
            part,
            block=trip.block,
            arrivals=np.maximum(part.arrivals, first),
            departures=np.clip(part.departures, first, last),
        )
        for part in outcome.parts
    ]


def _read(content: bytes, outcomes: Sequence[Outcome], gone: set[str]) -> _Source:
    unheard = Findings("feed")  # the reader has said it all
    feed = Feed(Archive(content, unheard, (*READ, "transfers")), unheard)
    names = gone | {outcome.source.name for outcome in outcomes}
    periods = read_periods(feed, names | {name.rpartition(" ")[0] for name in names})
    runs = {
        run_name(name, start): (name, start, period)
        for name, own in periods.items()
        for start, period in departures(own).items()
    }
    studied = {runs[name][0] if name in runs else name for name in names}
    ties = read_ties(feed, studied)
    named = studied | tied_trips(ties)
    blocks = {part.block for each in outcomes for part in (each.source, *each.parts)} - {""}
    is_wanted = _is_like("trip_id", {*named, *runs, *(each.name for each in outcomes)})
    is_wanted |= _is_like("block_id", blocks)
    listed = feed.frame("trips", ("trip_id", "service_id"), ("block_id",), is_wanted)
    listed = listed.filter(pl.col("trip_id").is_first_distinct())

    days = DaysOfServices(feed, set(listed["service_id"]))
    own = set(listed.filter(is_among("trip_id", studied))["service_id"])
    beside = {s for s in set(listed["service_id"]) if any(days.share_a_day(s, o) for o in own)}
    mates = listed.filter(is_among("service_id", beside) & (pl.col("block_id") != ""))
    trips = read_feed_trips(feed, listed, named | set(mates["trip_id"]))
    fresh = FreshNames(listed["trip_id"]), FreshNames(listed["block_id"])
    return _Source(trips, runs, ties, days, *fresh)


def _is_like(column: str, names: Collection[str]) -> pl.Expr:
    """Whether the column's value could clash with one of these names, once a + is added."""
    stems = pl.Series([*{name.rstrip("+") for name in names}], dtype=pl.String)
    return trimmed(column).str.strip_chars_end("+").is_in(stems.implode())


def _changed(
    source: _Source, outcomes: Sequence[Outcome], gone: set[str], findings: Findings
) -> _Change:
    change, runs, early = _Change(replaced=gone - source.runs.keys()), {}, []
    for outcome in outcomes:
        trip = retimed(source.trip_of(outcome.source.name), outcome)
        if (trip.times < 0).any():
            trip = replace(trip, times=np.maximum(trip.times, 0))
            early.append(trip.name)
        if outcome.is_added:
            name = source.fresh_trip(trip.name)
            change.trips[name] = replace(trip, name=name)
        elif trip.name in source.runs:
            runs[trip.name] = replace(trip, block="") if outcome.is_repeat else trip
        else:
            change.trips[trip.name] = trip
            change.replaced.add(trip.name)
            if outcome.is_repeat:
                change.repeats[trip.name] = outcome.parts[0].name
    if early:
        findings.warning(
            "publishing.before_midnight",
            f"{counted(len(early), 'trip')} would start before 00:00, which a feed cannot say, so "
            f"those calls are at 00:00: {some_of([*map(quoted, early)], 3)}.",
        )
    _add_runs(source, runs, gone, change, findings)
    return change


def _add_runs(
    source: _Source, new: Mapping[str, FeedTrip], gone: set[str], to: _Change, findings: Findings
) -> None:
    """Writes the changed trips of frequencies.txt: as headways again, unless they have blocks."""
    by_template, touched, copied = defaultdict(list), set(), []
    for name, (template, start, period) in source.runs.items():
        if template not in source.trips:
            continue
        trip = new.get(name, old := source.trip_of(name))
        if name in gone or trip.block or not trip.has_calls_of(old):
            touched.add(template)
        if name not in gone:
            by_template[template].append(Run(trip, period, start))
    for name in sorted(touched):
        runs = by_template[name]
        if any(run.trip.block for run in runs):
            to.templates[name], count = [], len(runs)
            for run in runs:
                own = name if run is runs[0] else source.fresh_trip(run.trip.name)
                to.trips[own] = replace(run.trip, name=own)
        else:
            to.templates[name] = as_templates(source.trips[name], runs, source.fresh_trip)
            count = len(to.templates[name])
        copied += [name] * (count > 1)
    to.replaced |= touched
    if copied:
        findings.warning(
            "publishing.headways_split",
            f"the departures of {counted(len(copied), 'trip')} of frequencies.txt now differ in "
            f"running times or blocks, so they are copies with new ids: "
            f"{some_of([*map(quoted, copied)], 3)}. Rows of transfers.txt and translations.txt "
            "still name only the first.",
        )


def _keep_blocks_apart(source: _Source, change: _Change, findings: Findings) -> None:
    trips, fresh = change.trips, source.fresh_block
    kept = [t for name, t in source.trips.items() if name in trips or name not in change.replaced]
    old = {trip.name: _working(trip) for trip in kept}
    new = {name: _working(trip) for name, trip in trips.items() if name not in change.repeats}
    if any(name not in old or old[name].block != each.block for name, each in new.items()):
        # The blocks of repeats mirror the new ones, and sort after them, as the reader prefers.
        fresh.taken |= {each.block for each in new.values()}
        mirrors: dict[tuple[str, str], str] = {}
        for name in change.repeats:
            if (block := trips[name].block) and old[name].block:
                key = block, old[name].block
                mirrors[key] = mirrors.get(key) or fresh(block)
            new[name] = _working(trips[name])._replace(
                block=mirrors.get((block, old[name].block), "")
            )
    else:
        new |= {n: _working(trips[n])._replace(block=old[n].block) for n in change.repeats}
    days = defaultdict(list)
    for name, block in blocks_apart(old, new, source.days.share_a_day, fresh, findings).items():
        trips[name] = replace(trips[name], block=block, times=trips[name].times.copy())
        days[block].append(trips[name])
    for trip in kept:
        if trip.name not in trips:
            days[trip.block].append(trip)
    for block, day in days.items():
        _shorten_stands(day if block else [], trips, source)


def _shorten_stands(day: list[FeedTrip], new: Mapping[str, FeedTrip], source: _Source) -> None:
    """A trip may stand at its ends for a layover. That must not reach into the block's next."""

    def is_as_it_was(trip: FeedTrip) -> bool:
        old = source.trips.get(trip.name)
        return bool(old and old.block == trip.block and old.has_calls_of(trip))

    for one, other in pairwise(sorted(day, key=lambda trip: trip.start)):
        end, start = one.times[-1], other.times[0]
        if is_as_it_was(one) and is_as_it_was(other):
            continue
        if end[0] <= start[1] and start[0] < end[1] and not (end == start).all():
            if other.name in new:
                start[0] = max(start[0], end[0] if one.name in new else min(end[1], start[1]))
            if one.name in new:
                end[1] = max(start[0], end[0])


def _working(trip: FeedTrip) -> Working:
    return Working(trip.block, trip.service, trip.start, float(trip.times[-1, 0]))
