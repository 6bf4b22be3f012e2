"""Finds the version whose timetable ran on a recorded day."""

from collections.abc import Iterable

from django.db.models import Min

from railcast.recordings.models import RecordedDay
from railcast.runs.plan import plan_of
from railcast.scenarios.generating import generate
from railcast.scenarios.models import Version
from simcore.kpis.schedule import Schedule
from simcore.observed.positions.messages import parse_message

_MOST_OF_THE_DAY = 5  # versions
_DAYS_BACK = 7  # so that a weekend does not lose the weekdays' version
_CLEARLY_MORE = 1.1


def trips_named_in(messages: Iterable[bytes]) -> set[str]:
    entities = (entity for message in messages for entity in parse_message(message).entity)
    return {e.vehicle.trip.trip_id or e.trip_update.trip.trip_id for e in entities} - {""}


def version_of(day: RecordedDay, trips: set[str]) -> tuple[Version, str]:
    """The newest at the day's first message, unless another knows clearly more of its `trips`.

    A timetable may be uploaded before it holds, or fetched in the morning of its first day. The
    text is a doubt that the trips cannot settle, or empty.
    """
    versions = day.recording.scenario.versions.order_by("-number")
    usable = versions.exclude(status=Version.Status.INVALID)
    first = day.pieces.aggregate(first=Min("time", default=day.began))["first"]
    days = day.recording.days.filter(id__lt=day.id, observed__run__isnull=False)[:_DAYS_BACK]
    earlier = [each.observed.version for each in days if each.observed]
    of_the_day = list(usable.filter(created__range=(first, day.ends))[:_MOST_OF_THE_DAY])
    candidates = dict.fromkeys([usable.filter(created__lt=first).first(), *earlier, *of_the_day])
    schedules = {each: plan for each in filter(None, candidates) if (plan := _schedule_of(each))}
    if not schedules:
        return versions[0], ""
    known = {each: len(trips & set(plan.trip_names)) for each, plan in schedules.items()}
    chosen, *rivals = (each for each in known if _CLEARLY_MORE * known[each] >= max(known.values()))
    for rival in (each for each in (*earlier[:1], *of_the_day) if each in rivals):
        if not schedules[rival].has_the_times_of(schedules[chosen]):
            return chosen, (
                "The timetable had just changed, and the feed’s trips do not tell which one ran. "
                f"If it was that of version {rival.number}, choose that on the day’s page."
            )
    return chosen, ""


def _schedule_of(version: Version) -> Schedule | None:
    """The version's schedule, or None if the version has errors."""
    generation = generate(version)
    version.refresh_from_db(fields=["status"])
    is_ready = version.status == Version.Status.READY
    return plan_of(generation.id).schedule if generation and is_ready else None
