"""Changed trips of frequencies.txt, as headways again."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from simcore.inputs.gtfs.frequencies import Period
from simcore.publishing.feed_trips import FeedTrip


@dataclass(frozen=True)
class Run:
    trip: FeedTrip
    period: Period
    planned: int  # its start in the source feed


@dataclass
class Headway:
    """A row of frequencies.txt, which is written as a copy of that of `period`."""

    period: Period
    start: int
    last: int
    end: int


@dataclass
class Template:
    trip: FeedTrip
    headways: list[Headway] = field(default_factory=list)


def as_templates(old: FeedTrip, runs: Sequence[Run], fresh: Callable[[str], str]) -> list[Template]:
    """A template trip for each set of running times. The first keeps the old one's id."""
    templates: list[Template] = []
    for run in sorted(runs, key=lambda run: (run.period.starts.start, run.period.row, run.planned)):
        start, starts = round(run.trip.start), run.period.starts
        trip = replace(run.trip.later_by(old.start - start), block=old.block)
        alike = (t for t in templates if t.trip.has_calls_of(trip) and t.headways[-1].last < start)
        if not (template := next(alike, None)):
            template = Template(replace(trip, name=fresh(old.name) if templates else old.name))
            templates.append(template)
        end, rows = start + min(starts.step, starts.stop - run.planned), template.headways
        if rows and rows[-1].period == run.period and rows[-1].last + starts.step == start:
            rows[-1].last, rows[-1].end = start, end
            continue
        if rows:
            rows[-1].end = min(rows[-1].end, start)
        rows.append(Headway(run.period, start, start, end))
    return templates
