"""The layout of an archive: a folder for each day, with a file for each message."""

from datetime import UTC, date, datetime, time, timedelta, tzinfo

SUFFIX = ".pb.gz"

_PARTING = time(3)  # when hardly a tram runs


def day_of(moment: datetime, zone: tzinfo | None) -> date:
    """With no zone, in that of this machine."""
    local = moment.astimezone(zone)
    return local.date() - timedelta(days=local.time() < _PARTING)


def start_of(day: date, zone: tzinfo) -> datetime:
    return datetime.combine(day, _PARTING, zone).astimezone(UTC)


def name_of(day: date, moment: datetime) -> str:
    """In UTC, so that names keep their order when the clocks go back."""
    return f"{day}/{moment.astimezone(UTC):%Y%m%dT%H%M%S%f}Z{SUFFIX}"
