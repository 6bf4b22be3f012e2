"""A worker's task: generate a version's model, and store what pages need to know of it."""

import logging
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from importlib.metadata import version as installed_version

import numpy as np
from django.db import transaction
from pydantic_core import to_jsonable_python

from railcast.bulk import copy_rows
from railcast.jobs.works import Work
from railcast.scenarios.drawings import missing_previews
from railcast.scenarios.models import DrawingPreview, Generation, Trip, Version
from simcore import Finding, Scenario
from simcore.atlas.backdrop import backdrop
from simcore.atlas.junctions import name_junctions
from simcore.atlas.outline import Outline
from simcore.atlas.streets import Streets
from simcore.atlas.survey import Survey, route_shapes
from simcore.atlas.thumbnail import thumbnail
from simcore.atlas.titles import heading_titles, place_choices, stop_titles
from simcore.cache.digests import source_digest
from simcore.cache.stages import BUILDING_SOURCES
from simcore.edits.edit import features_of
from simcore.edits.roads import road_choices
from simcore.findings import Findings
from simcore.inputs.calibration_record import NOT_CALIBRATED
from simcore.kpis.events import measurable
from simcore.kpis.schedule import Schedule
from simcore.names import natural_order
from simcore.results.service_day import service_in_words
from simcore.scenario.chance import varies
from simcore.scenario.fleet import rotation_of
from simcore.scenario.intervals import Intervals
from simcore.scenario.scenario import Draft, draft_from_files
from simcore.studies.inspection import describe

logger = logging.getLogger(__name__)

_SOURCES = (*BUILDING_SOURCES, *(f"{part}/**/*.py" for part in ("engine", "road", "atlas")))
ENGINE = f"{installed_version('railcast')}+{source_digest(*_SOURCES)[:8]}"

MODELS_KEPT = 4


def model_of(version: Version) -> tuple[Draft, Scenario | None]:
    """Workers on one machine share the stages through their cache, and so do a base's variants."""
    kept = _kept(tuple(version.files.values_list("name", "content_id")), version.is_kept_plain)
    if not kept:
        draft = draft_from_files("", version.read_files(), {}, Findings())
        kept.append((draft, None if draft.findings.has_errors else draft.finish()))
    return kept[0]


def generate(version: Version) -> Generation | None:
    """This engine's generation, made now if need be. None if the version has been deleted."""
    present = Generation.objects.filter(version=version, engine=ENGINE).only("id", "engine")
    if generation := present.first():
        return generation
    draft, scenario = model_of(version)
    generation, previews = _describe(draft, scenario), missing_previews(version)
    with transaction.atomic():
        versions = Version.objects.select_for_update(no_key=True).filter(id=version.id)
        if not versions or present.exists():
            return present.first()
        generation.version = version
        generation.save()
        DrawingPreview.objects.bulk_create(previews, ignore_conflicts=True)
        copy_rows(Trip, _trip_rows(generation, scenario) if scenario else ())
        status = Version.Status.READY if scenario else Version.Status.INVALID
        versions.update(status=status, findings=[finding.as_dict() for finding in draft.findings])
    logger.info("scenario %s: version %s is %s", version.scenario_id, version.number, status)
    return generation


@lru_cache(MODELS_KEPT)
def _kept(
    files: tuple[tuple[str, str], ...], is_kept_plain: bool
) -> list[tuple[Draft, Scenario | None]]:
    """Room for the one model of these files."""
    return []


def _describe(draft: Draft, scenario: Scenario | None) -> Generation:
    inputs, day = draft.inputs, draft.day
    facts = describe(draft)
    generation = Generation(
        engine=ENGINE,
        facts={key: value for key, value in facts.items() if not isinstance(value, list)},
        survey={},
        junctions=[],
        routes=[],
        outline=to_jsonable_python(Outline.of(scenario)) if scenario else {},
        kpi_settings=inputs.settings.kpi.model_dump() if inputs else {},
    )
    record = inputs.calibration if inputs else None
    generation.facts["calibrated"] = bool(record and record.is_current)
    generation.facts["calibration"] = str(record or NOT_CALIBRATED)
    if scenario:
        trips = scenario.day.timetable.trips
        generation.intervals = to_jsonable_python(Intervals.of(scenario))
        generation.facts["policy"] = scenario.inputs.settings.dispatch.policy
        wanted = scenario.inputs.settings.timetable
        generation.facts["service"] = service_in_words(wanted, list(draft.findings))
        generation.facts["varies"] = varies(scenario)
        generation.facts["typical"] = bool(trips) and scenario.inputs.is_typical
        generation.facts["saved_assumptions"] = scenario.inputs.has_saved_assumptions
        if scenario.assumptions:
            generation.facts["hold_ups"] = scenario.assumptions.fingerprint
        generation.facts["kpi_at"] = measurable(
            scenario.inputs.settings.kpi.at, Schedule.of(scenario)
        )
        generation.facts["prices"] = scenario.inputs.settings.cost.prices()
        generation.facts["fewest_vehicles"] = rotation_of(scenario.day, scenario.inputs).vehicles
        generation.facts["visits"] = sum(len(trip.stops) for trip in trips)
        if demand := scenario.patronage:
            generation.facts["passengers"] = {
                "demand": demand.source,
                "journeys": len(scenario.model.demand.destinations),
                "places": len(scenario.places or ()),
            }
        generation.choices = {
            "lines": sorted({trip.line for trip in trips}, key=natural_order),
            "stops": list(stop_titles((t.stops for t in trips), scenario.stop_name).items()),
            "places": place_choices(scenario.places) if scenario.places else [],
            "headings": list(heading_titles(trips, scenario.stop_name).items()),
            "vehicle_types": list(scenario.inputs.vehicle_types),
            "roads": road_choices(scenario.inputs.roads) if scenario.inputs.roads else {},
            "features": features_of(scenario.inputs),
            "has_demand": bool(scenario.patronage),
            "has_prices": bool(generation.facts["prices"]),
        }
    if inputs and day:
        drawn = [edge.xy for edge in day.network.track.edges]
        if day.roads:
            streets = Streets.of(day.roads, inputs.driving_side)
            generation.streets = dict(vars(streets))  # a copy, without what is cached later
            drawn = drawn or [np.array(line) for line in streets.core]
        generation.thumbnail = thumbnail(drawn) if drawn else ""
        generation.backdrop = backdrop(draft, for_tiles=True)
        generation.survey = to_jsonable_python(Survey.of(day, inputs))
        generation.junctions = [vars(junction) for junction in name_junctions(day)[0]]
        generation.routes = [vars(route) for route in route_shapes(day)]
    return generation


def _trip_rows(generation: Generation, scenario: Scenario) -> Iterator[tuple[object, ...]]:
    lines = {line: number for number, line in enumerate(Schedule.of(scenario).line_names)}
    places: Counter[str] = Counter()
    for number, trip in enumerate(scenario.day.timetable.trips):
        yield (
            *(generation.id, number, trip.name, trip.line, lines[trip.line], places[trip.line]),
            *(scenario.inputs.vehicle_of(trip).weight, list(trip.stops)),
            *(trip.arrivals, trip.departures, scenario.network.metres_of(trip)),
            trip.timing_points.tolist(),
        )
        places[trip.line] += len(trip.stops)


def _check(version_id: int) -> None:
    if version := Version.objects.filter(id=version_id).first():
        generate(version)


def _give_up(version_id: int, reason: str) -> None:
    finding = Finding("error", "scenario.not_generated", reason)
    Version.objects.filter(id=version_id, status=Version.Status.CHECKING).update(
        status=Version.Status.INVALID, findings=[finding.as_dict()]
    )


CHECK = Work(_check, _give_up, "version", lambda number: Version.objects.filter(id=number).exists())
