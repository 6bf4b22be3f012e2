"""The days and the lines that a version's timetable offers. A worker reads them from the feed."""

from collections import Counter

from pydantic import TypeAdapter

from railcast.accounts.models import User
from railcast.jobs.errands import made_by_a_worker
from railcast.scenarios.generating import model_of
from railcast.scenarios.models import Version
from simcore.inputs.files.recognition import TIMETABLE
from simcore.inputs.gtfs.area import Area
from simcore.inputs.gtfs.service_days import ServiceDays, service_days

_DAYS = TypeAdapter(ServiceDays)


def service_days_of(version: Version, user: User) -> ServiceDays:
    return _DAYS.validate_json(made_by_a_worker("service_days", version.id, user=user.id))


def make_service_days(version: Version, _: str) -> bytes:
    inputs = model_of(version)[0].inputs
    feed = next((file for file in version.files.filter(role=TIMETABLE) if file.is_feed), None)
    if not (inputs and feed):
        trips = inputs.all_trips if inputs else []
        return _DAYS.dump_json(ServiceDays.undated(Counter(trip.line for trip in trips)))
    wanted, drawing = inputs.settings.timetable, inputs.drawing
    has_track = bool(drawing.strokes)
    days = service_days(feed.content.read(), wanted, Area.of(drawing), has_track=has_track)
    return _DAYS.dump_json(days)
