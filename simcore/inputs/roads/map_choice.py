"""Decides whether a scenario takes its roads from a map, and from which."""

from simcore.inputs.files.recognition import DRAWING, ROAD_MAP, SETTINGS, TIMETABLE
from simcore.inputs.files.sources import Sources
from simcore.inputs.osm.files import is_osm
from simcore.inputs.roads.content import Roads
from simcore.inputs.roads.reading import ROAD_TABLES, SECTIONS
from simcore.inputs.settings.keys import Settings


def has_track_map(sources: Sources) -> bool:
    name = (sources.about(DRAWING).file or "").lower()
    return is_osm(sources.content(DRAWING)) or name.endswith((".osm", ".pbf"))


def roads_alone(sources: Sources, settings: Settings) -> Roads | None:
    """The map's roads, for a scenario with no timetable."""
    roads = mapped_roads(sources, settings, None, settings.network.driving_side == "left")
    if roads and has_track_map(sources):
        sources.about(DRAWING).info(
            "map.roads_alone",
            "there is no timetable, so the roads run alone. To run trams too, add one, and set "
            "road.from_map = true.",
        )
    return roads


def mapped_roads(
    sources: Sources, settings: Settings, track_crs: str | None, keeps_left: bool
) -> Roads | None:
    if not (role := _chosen(sources, settings)):
        return None
    crs = track_crs or settings.network.crs
    if not crs and DRAWING in sources and not has_track_map(sources):
        sources.about(role).error(
            "map.needs_crs",
            f"the roads cannot be laid over {sources.about(DRAWING).file}, since its coordinate "
            'system is not known. Name it in network.crs, like "EPSG:2178".',
        )
    from simcore.inputs.roads.map_reading import read_map_roads  # late, as it needs much of SciPy

    return read_map_roads(
        sources.content(role),
        settings.road,
        sources.about(role),
        crs,
        keeps_left,
        with_demand="road_demand.csv" not in sources,
        is_optional=role == DRAWING and not settings.road.from_map,
    )


def _chosen(sources: Sources, settings: Settings) -> str | None:
    is_asked = settings.road.from_map
    if SECTIONS in sources:
        if is_asked or ROAD_MAP in sources:
            sources.about(SECTIONS).warning(
                "scenario.outranked",
                "the map's roads are not used, since this table holds the scenario's roads. To "
                "use the map's, remove it.",
            )
        return None
    if ROAD_MAP in sources:
        return ROAD_MAP
    if is_asked and not has_track_map(sources):
        sources.about(SETTINGS).error(
            "map.no_roads",
            f"road.from_map is set, and the scenario has no map. Add one as {ROAD_MAP}.",
        )
    if is_asked is None:
        is_asked = TIMETABLE not in sources or any(role in sources for role in ROAD_TABLES)
    return DRAWING if is_asked and has_track_map(sources) else None
