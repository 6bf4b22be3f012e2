"""Reads a generation's maps back into the classes that they were stored from."""

from typing import Any

from pydantic import TypeAdapter

from railcast.scenarios.models import Generation
from simcore.atlas.junctions import NamedJunction
from simcore.atlas.outline import Outline
from simcore.atlas.streets import Streets
from simcore.atlas.survey import RouteShape, Survey
from simcore.scenario.intervals import Intervals

_SURVEY, _OUTLINE = TypeAdapter(Survey), TypeAdapter(Outline)
_JUNCTIONS, _ROUTES = TypeAdapter(list[NamedJunction]), TypeAdapter(list[RouteShape])
_STREETS, _INTERVALS = TypeAdapter(Streets), TypeAdapter(Intervals)


def survey_of(generation_id: int) -> Survey | None:
    stored = stored_field(generation_id, "survey")
    return _SURVEY.validate_python(stored) if stored else None


def outline_of(generation_id: int) -> Outline:
    return _OUTLINE.validate_python(stored_field(generation_id, "outline"))


def streets_of(generation_id: int) -> Streets | None:
    stored = stored_field(generation_id, "streets")
    return _STREETS.validate_python(stored) if stored else None


def intervals_of(generation_id: int) -> Intervals | None:
    stored = stored_field(generation_id, "intervals")
    return _INTERVALS.validate_python(stored) if stored else None


def junctions_of(generation_id: int) -> list[NamedJunction]:
    return _JUNCTIONS.validate_python(stored_field(generation_id, "junctions"))


def routes_of(generation_id: int) -> list[RouteShape]:
    return _ROUTES.validate_python(stored_field(generation_id, "routes"))


def stored_field(generation_id: int, field: str) -> Any:
    return Generation.objects.values_list(field, flat=True).get(id=generation_id)
