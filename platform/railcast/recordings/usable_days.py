"""Which of a recording's days a recalibration is fitted to."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from django.utils import timezone

from railcast.observations.models import ObservedSet
from railcast.observations.reading import version_that_ran
from railcast.recordings.models import RecordedDay, Recording
from railcast.scenarios.models import Version
from simcore.findings import counted

_OTHER_TRIPS = "mostly other trips than the timetable’s"
_OTHER_TIMETABLE = "another timetable"
_DATES_NAMED = 3


@dataclass(frozen=True)
class Choice:
    """`sets` come the earliest first, and `left_out` has the dates for each reason."""

    sets: list[ObservedSet]
    dates: set[date]
    left_out: dict[str, set[date]]

    @property
    def days_in_words(self) -> str:
        first, last = (f"{each:%-d %b %Y}" for each in (min(self.dates), max(self.dates)))
        span = first if first == last else f"{first} to {last}"
        return f"{counted(len(self.dates), 'recorded day')}, {span}"

    @property
    def left_out_in_words(self) -> str:
        return " ".join(f"Not used: {_named(d)} ({why})." for why, d in self.left_out.items())


def last_days(recording: Recording, count: int) -> list[RecordedDay]:
    """The recorded days of the last `count` dates that have ended, the earliest first."""
    ended = recording.days.filter(ends__lte=timezone.now())
    dates = ended.order_by("-date").values_list("date", flat=True).distinct()[:count]
    days = ended.filter(date__in=list(dates)).select_related("observed__version", "observed__run")
    return list(days.order_by("id"))


def is_under_way(day: RecordedDay) -> bool:
    """Whether the day is being stored or read now. One whose storing is postponed is not."""
    return day.observed.is_active if day.observed else not (day.is_stored or day.store_at)


def choose(days: list[RecordedDay], newest: Version) -> Choice:
    """The usable days of the latest timetable among them."""
    faults = {day: _fault(day) for day in days}
    usable = {day: day.observed for day in days if day.observed and not faults[day]}
    # A Sunday differs from a weekday's timetable. If all days do, the feed has other lines too.
    if usual := {day: each for day, each in usable.items() if not _has_other_trips(each)}:
        faults |= {day: _OTHER_TRIPS for day in usable if day not in usual}
        usable = usual
    if usable:
        ran = version_that_ran(list(usable.values())[-1], newest)
        faults |= {
            d: _OTHER_TIMETABLE for d, s in usable.items() if version_that_ran(s, ran) != ran
        }
    chosen = {day: each for day, each in usable.items() if not faults[day]}
    dates, left_out = {day.date for day in chosen}, defaultdict(set)
    for day, fault in faults.items():
        if fault and (day.messages or day.date not in dates):
            left_out[fault].add(day.date)
    return Choice(list(chosen.values()), dates, left_out)


def _fault(day: RecordedDay) -> str:
    if not day.messages:
        return "nothing was recorded"
    if not day.observed:
        return "deleted" if day.is_stored else "not stored yet"
    if day.observed.status != ObservedSet.Status.DONE:
        return "could not be read"
    if not day.observed.has_a_timetable:
        return "no trip of the timetable"
    return day.observed.trust.fault


def _has_other_trips(observed: ObservedSet) -> bool:
    return any(reason.code == "trust.unused_records" for reason in observed.trust.reasons)


def _named(dates: set[date]) -> str:
    names = [f"{each:%-d %b}" for each in sorted(dates)]
    if len(names) > _DATES_NAMED:
        return f"{len(names)} days from {names[0]} to {names[-1]}"
    return ", ".join(names)
