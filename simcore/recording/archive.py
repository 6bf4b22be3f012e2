"""The layout of an archive: a folder for each day, with a file for each message."""

from datetime import UTC, date, datetime, time, timedelta, tzinfo

SUFFIX = ".pb.gz"

_PARTING = time(3)  # a new day's folder starts then, when hardly a tram runs


def day_of(moment: datetime, zone: tzinfo | None) -> date:
    """The service day of a moment, in this zone or else in the machine's."""
    local = moment.astimezone(zone)
    return local.date() - timedelta(days=local.time() < _PARTING)


def start_of(day: date, zone: tzinfo) -> datetime:
    return datetime.combine(day, _PARTING, zone).astimezone(UTC)


def name_of(day: date, moment: datetime) -> str:
    """A message's path. Its time is in UTC, so names keep their order when clocks go back."""
    return f"{day}/{moment.astimezone(UTC):%Y%m%dT%H%M%S%f}Z{SUFFIX}"
