"""Reads each of a scenario's files by itself. Checks across files follow the edits."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from simcore.cache.stages import StageCache
from simcore.findings import Findings
from simcore.inputs.calibration_record import FITTED, read_calibration
from simcore.inputs.content import Inputs, driving_side_of
from simcore.inputs.coordinates import local_crs
from simcore.inputs.demand.reading import read_demand
from simcore.inputs.drawing import Drawing
from simcore.inputs.files.parts import Part
from simcore.inputs.files.recognition import (
    CALIBRATION,
    CHANGED_TIMETABLE,
    DRAWING,
    GIS_ROLES,
    ROAD_MAP,
    SETTINGS,
    TIMETABLE,
)
from simcore.inputs.files.sources import Sources
from simcore.inputs.files.text import decode
from simcore.inputs.gtfs.archive import is_gtfs
from simcore.inputs.gtfs.area import Area
from simcore.inputs.gtfs.reading import read_gtfs
from simcore.inputs.roads.map_choice import has_track_map, mapped_roads, roads_alone
from simcore.inputs.roads.reading import ROAD_TABLES, read_roads
from simcore.inputs.settings.file import read_settings
from simcore.inputs.settings.keys import NetworkSettings, Settings, TimetableSettings
from simcore.inputs.sheets.known_names import KnownNames
from simcore.inputs.stops.sites import find_sites
from simcore.inputs.tables.boardings import read_boardings
from simcore.inputs.tables.disruptions import read_disruptions
from simcore.inputs.tables.equipment import read_equipment
from simcore.inputs.tables.layovers import read_layovers
from simcore.inputs.tables.platforms import read_places
from simcore.inputs.tables.routes import read_routes
from simcore.inputs.tables.rules import Rules
from simcore.inputs.tables.station_tracks import read_alternatives
from simcore.inputs.tables.stop_map import read_stop_map
from simcore.inputs.tables.variation import (
    read_entry_delays,
    read_halting,
    read_running,
)
from simcore.inputs.tables.vehicles import read_vehicle_types
from simcore.inputs.timetable.changed import with_changed_trips
from simcore.inputs.timetable.trips import Timetable
from simcore.inputs.track_files import read_track

_REQUIRED = {
    DRAWING: "there is no track drawing. Add it as a DXF or an OpenStreetMap file.",
    TIMETABLE: "there is no timetable. Add a GTFS feed, or a table with the columns "
    "trip,line,route,stop,arrival,departure.",
}
_NO_SHAPES = (
    "there is no track drawing, and the feed has no shapes for its trams to lay track from. Add "
    "the track as an OpenStreetMap file, a GIS layer or a DXF."
)


def parse(
    files: Mapping[str, bytes],
    overrides: Mapping[str, object],
    cache: StageCache,
    findings: Findings,
) -> Inputs:
    """Whatever could be read, with all trips. It is whole only if `findings` has no errors."""
    sources = Sources.of(files, findings)
    about = sources.about
    text = decode(sources.content(SETTINGS), about(SETTINGS))
    settings = read_settings(text, overrides, about(SETTINGS))
    drawing = Drawing(DRAWING)
    mapped = None if TIMETABLE in sources else roads_alone(sources, settings)
    if DRAWING in sources and not (mapped and has_track_map(sources)):
        track_parts = sources.parts_of(DRAWING, *GIS_ROLES)
        drawing = cache.on_disk(_read_drawing)(track_parts, settings.network, findings)
    known = KnownNames.of(drawing)
    published = cache.on_disk(_read_timetable)(
        sources.parts_of(TIMETABLE),
        settings.timetable,
        known,
        Area.of(drawing) if is_gtfs(sources.content(TIMETABLE)) else None,
        findings,
        has_track=DRAWING in sources,
    )
    if DRAWING not in sources and published.shapes:
        drawing = _for_shapes(published, settings, about(TIMETABLE))
    settings = _with_assume_decided(settings, sources, published)
    known = known.with_those_of(published)
    table, timetable = partial(sources.table, known=known), published
    if CHANGED_TIMETABLE in sources:
        timetable = with_changed_trips(published, table(CHANGED_TIMETABLE))
    if TIMETABLE in sources:
        keeps_left = driving_side_of(settings, timetable) == "left"
        mapped = mapped_roads(sources, settings, drawing.crs, keeps_left)
    stop_map, operation = read_stop_map(table("stop_map.csv")), settings.operation
    rules: dict[str, Any] = {
        "halting": read_halting(table("halting.csv")),
        "running": read_running(table("running.csv"), operation.speed_ratio),
        "entry_delays": read_entry_delays(table("entry_delays.csv")),
        "layovers": read_layovers(table("layovers.csv"), operation),
        "boardings": read_boardings(table("passengers.csv"), operation),
        "places": read_places(table("platforms.csv")),
    }
    inputs = Inputs(
        settings=settings,
        settings_file=about(SETTINGS).file or "",
        drawing=drawing,
        timetable=timetable,
        all_trips=timetable.trips,
        published=published.trips,
        all_published=published.trips,
        routes=read_routes(table("routes.csv")),
        stop_map=stop_map,
        sites={},
        vehicle_types=read_vehicle_types(table("vehicles.csv")),
        **{name: each.with_stops_renamed(stop_map.resolve) for name, each in rules.items()},
        equipment=read_equipment(drawing, *map(table, ("signals.csv", "lights.csv", "depots.csv"))),
        alternatives=read_alternatives(table("tracks.csv"), stop_map),
        disruptions=read_disruptions(table("disruptions.csv")),
        calibration=read_calibration(
            sources.content(CALIBRATION), map(sources.content, FITTED), about(CALIBRATION)
        ),
        roads=read_roads(table, settings.road, about(SETTINGS), mapped),
        demand=read_demand(sources, known, published, settings),
    )
    inputs = _with_one_demand(inputs, sources)
    has_mapped_roads = mapped is not None and not drawing.strokes
    _check_files(sources, drawing, inputs.roads is not None, has_mapped_roads)
    if inputs.driving_side != settings.network.driving_side:
        about(TIMETABLE).info(
            "gtfs.driving_side",
            f"trams keep left, as traffic does in {timetable.time_zone}. If not, set "
            "network.driving_side.",
        )
    # Changed trips call only at a feed's own stops, but may add some to those of a table.
    added = [] if published.stops else timetable.trips
    located = replace(published, trips=[*published.trips, *added])
    return inputs.with_sites(find_sites(located, stop_map, drawing, findings))


def _read_drawing(
    parts: Mapping[str, list[Part]], settings: NetworkSettings, findings: Findings
) -> Drawing:
    return read_track(Sources(parts, findings), settings)


def _read_timetable(
    parts: Mapping[str, list[Part]],
    wanted: TimetableSettings,
    known: KnownNames,
    area: Area | None,
    findings: Findings,
    *,
    has_track: bool,
) -> Timetable:
    sources = Sources(parts, findings)
    if is_gtfs(feed := sources.content(TIMETABLE)):
        return read_gtfs(feed, wanted, sources.about(TIMETABLE), area, has_track=has_track)
    return sources.timetable(known)


def _with_assume_decided(settings: Settings, sources: Sources, timetable: Timetable) -> Settings:
    if settings.operation.assume:
        return settings
    is_feed, has_halting = bool(timetable.stops), "halting.csv" in sources
    if is_feed and has_halting:
        sources.about("halting.csv").info(
            "assumed.plain",
            "with this table, nothing else is assumed to vary. For typical lights, hold-ups and "
            'late starts beside it, set operation.assume = "typical".',
        )
    assume = "typical" if is_feed and not has_halting else "plain"
    operation = settings.operation.model_copy(update={"assume": assume})
    return settings.model_copy(update={"operation": operation})


def _with_one_demand(inputs: Inputs, sources: Sources) -> Inputs:
    """A table outranks a number of journeys, and both outrank rates of boarding."""
    settings = sources.about(SETTINGS)
    if inputs.demand.table and inputs.settings.passengers.assumed_journeys:
        message = "passengers.assumed_journeys is not used, since a table gives the demand."
        settings.info("passengers.outranked", message)
    if (
        inputs.settings.dispatch.in_use().get("criterion") == "passenger_delay"
        and not inputs.has_demand
    ):
        settings.error(
            "settings.bad_value",
            'dispatch.criterion "passenger_delay" needs passengers. Give demand.csv, counts.csv or '
            "passengers.assumed_journeys.",
        )
    if not (inputs.has_demand and inputs.boardings.values):
        return inputs
    message = "it is not used, since the passengers have journeys, which tell who boards."
    sources.about("passengers.csv").warning("passengers.outranked", message)
    return replace(inputs, boardings=Rules(inputs.boardings.columns))


def _for_shapes(timetable: Timetable, settings: Settings, findings: Findings) -> Drawing:
    """What stands in for a drawing, if the feed is to give the track."""
    crs = settings.network.crs
    if not crs:
        crs = local_crs(np.concatenate(list(timetable.shapes.values())))
        findings.info("map.coordinates", f"x and y are metres in the UTM zone {crs}.")
    return Drawing(findings.file or "", crs=crs, is_map=True, is_from_shapes=True)


def _check_files(
    sources: Sources, drawing: Drawing, has_roads: bool, has_mapped_roads: bool
) -> None:
    """Roads need no trams, but track and timetable need each other unless a map is for roads."""
    missing = [role for role in _REQUIRED if role not in sources]
    if missing == [DRAWING] and is_gtfs(sources.content(TIMETABLE)):
        if not drawing.is_from_shapes and not sources.about(TIMETABLE).has_errors:
            sources.about(DRAWING).error("scenario.missing_file", _NO_SHAPES)
        return
    is_about_roads = has_roads or any(sources.about(role).has_errors for role in ROAD_TABLES)
    is_about_roads |= ROAD_MAP in sources
    if not (has_mapped_roads and TIMETABLE in missing) and not (
        is_about_roads and len(missing) == len(_REQUIRED)
    ):
        for role in missing:
            sources.about(role).error("scenario.missing_file", _REQUIRED[role])
