"""What Railcast understood of a scenario."""

import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from simcore.results.finding_groups import grouped
from simcore.results.fleet import Fleet
from simcore.results.quality import quality_report
from simcore.road_network.generation import RoadNetwork
from simcore.scenario.scenario import Draft, draft_from_path


def inspect_scenario(
    source: str | os.PathLike[str], settings: Mapping[str, object] | None = None
) -> dict[str, Any]:
    """What `railcast inspect --json` prints. Bad input shows in `findings`, and raises nothing."""
    return describe(draft_from_path(Path(source), settings or {}))


def describe(draft: Draft) -> dict[str, Any]:
    network, day = draft.network, draft.day
    trips = source.timetable.trips if (source := day or draft.inputs) else []
    contacts = Counter(contact.kind for contact in network.contacts) if network else Counter()
    switches = len(network.track.switches) if network else 0
    return {
        "track_km": round(sum(e.length for e in network.track.edges) / 1000, 6) if network else 0.0,
        "stops": len(network.stops) if network else 0,
        "points": switches + contacts["diamond"],
        "switches": switches,
        "diamonds": contacts["diamond"],
        "flyovers": contacts["flyover"],
        "lines": len({trip.line for trip in trips}),
        "trips": len(trips),
        "fleet": asdict(Fleet.of(day) if day else Fleet()),
        "signals": len(day.signals) if day else 0,
        "lights": len(day.lights) if day else 0,
        "depots": len(day.depots) if day else 0,
        **({"road": _roads(day.roads)} if day and day.roads else {}),
        "junctions": [
            {
                "type": junction.type,
                "x": round(junction.point[0], 2),
                "y": round(junction.point[1], 2),
                "switches": junction.switches,
                "diamonds": junction.diamonds,
            }
            for junction in (network.junctions if network else [])
        ],
        "routes": [
            {"route": path.name, "metres": round(path.metres, 3), "stops": len(path.calls)}
            for path in (network.paths if network else [])
        ],
        "findings": [finding.as_dict() for finding in draft.findings],
        "grouped_findings": grouped(draft.findings).as_dict(),
        "quality": [
            {
                "treatment": section.treatment,
                "criteria": section.criteria,
                "codes": dict(Counter(finding.code for finding in section.findings)),
            }
            for section in quality_report(draft.findings)
        ],
        "cut_trips": [
            {key: getattr(trip, key) for key in ("trip", "line", "calls", "kept", "is_stranger")}
            for trip in (day.cut_trips if day else [])
        ],
    }


def _roads(network: RoadNetwork) -> dict[str, Any]:
    sections = network.roads.sections
    return {
        "sections": len(sections),
        "km": round(sum(section.length for section in sections) / 1000, 3),
        "shared_km": round(sum(sections[n].length for n in network.tram_sections) / 1000, 3),
        "lit_junctions": len(network.junctions),
        "car_parks": len(network.roads.car_parks),
        "sensors": len(network.roads.sensors),
        "from": network.hours[0],
        "to": network.hours[1],
        "vehicles": round(network.expected_vehicles),
    }
