"""When an assessment is due. A schedule is a cron expression, read in a time zone."""

import re
from datetime import UTC, datetime, time
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from cronsim import CronSim, CronSimError
from django.core.exceptions import ValidationError
from django.utils import timezone

DAYS = {
    "* * *": "Every day",
    "* * 1-5": "Monday to Friday",
    **{
        f"* * {number}": f"Every {day}day"
        for number, day in enumerate(("Mon", "Tues", "Wednes", "Thurs", "Fri", "Satur", "Sun"), 1)
    },
    "1 * *": "The first of each month",
}


@cache
def time_zones() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


def next_time(schedule: str, zone: str, after: datetime) -> datetime:
    """The first due time after `after`. A clock time that autumn repeats counts only once."""
    times = (each.astimezone(UTC) for each in CronSim(schedule, after.astimezone(ZoneInfo(zone))))
    return next(each for each in times if each > after)


def plain_parts(schedule: str) -> tuple[str, time] | None:
    """The key of `DAYS` and the time of day, if the cron rule is that simple."""
    match = re.fullmatch(r"(\d+) (\d+) (.+)", schedule)
    return (match[3], time(int(match[2]), int(match[1]))) if match and match[3] in DAYS else None


def in_words(schedule: str) -> str:
    if parts := plain_parts(schedule):
        return f"{DAYS[parts[0]]} at {parts[1]:%H:%M}"
    return CronSim(schedule, timezone.now()).explain()


def validate_schedule(schedule: str) -> None:
    try:
        if len(schedule.split()) != 5:
            raise CronSimError("it needs five fields")
        next_time(schedule, "UTC", timezone.now())
    except (CronSimError, StopIteration) as error:
        reason = str(error).lower() or "it is never due"
        raise ValidationError(
            f"This is not a schedule: {reason}. Write it like 30 5 * * 1-5."
        ) from None


def validate_time_zone(zone: str) -> None:
    if zone not in time_zones():
        raise ValidationError("This is not a time zone. Write it like Europe/Warsaw.")
