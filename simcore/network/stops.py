"""Puts stop and source blocks onto the track."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from simcore.findings import Findings, quoted
from simcore.inputs.drawing import Mark, Point
from simcore.network.track import Spot, Track

PLACE_LENGTH = 37.0  # m from one halting place to the next (thesis §C.1)

_FARTHEST_FROM_TRACK = 15.0
_AS_NEAR = 0.25  # m by which a second track may be further off and still be meant
_FARTHEST_PLATFORMS = 150.0  # m between blocks that share an ID
_ONE_PASS = 40.0  # m along an edge within which two near chords are the same pass


@dataclass(frozen=True)
class Berth:
    """A spot where a stop's front place may lie, for vehicles on that link."""

    spot: Spot
    places: int
    distance: float  # from the block


@dataclass(frozen=True)
class Stop:
    """The route that calls here picks one of the berths, and with it a track and a direction."""

    id: str
    name: str
    point: Point
    berths: tuple[Berth, ...]


def place_stops(
    track: Track, marks: Sequence[Mark], served: set[str], findings: Findings
) -> dict[str, Stop]:
    """The stops by id. A fault in a stop that no trip calls at is only a warning."""
    blocks = defaultdict(list)
    for mark in marks:
        blocks[mark.id].append(mark)
    stops = {}
    for stop_id, (first, *others) in blocks.items():
        report = findings.error if stop_id in served else findings.warning
        for other in others:
            if math.dist(first.point, other.point) > _FARTHEST_PLATFORMS:
                report(
                    "drawing.doubled_stop",
                    f"the stop at x={first.point[0]:z.0f} y={first.point[1]:z.0f} has the ID "
                    f"{quoted(stop_id)} too. Give each stop its own.",
                    at=other.point,
                )
        berths = [berth for mark in (first, *others) for berth in _berths(track, mark)]
        if berths:
            stops[stop_id] = Stop(stop_id, first.name, first.point, tuple(berths))
        else:
            report("drawing.stop_off_track", _off_track("stop", stop_id), at=first.point)
    return stops


def place_sources(track: Track, marks: Sequence[Mark], findings: Findings) -> list[Spot]:
    spots = []
    for mark in marks:
        berths = _berths(track, mark)
        if not berths:
            findings.error(
                "drawing.source_off_track", _off_track("source", mark.name), at=mark.point
            )
        spots += [berth.spot for berth in berths]
    return spots


def _berths(track: Track, mark: Mark) -> list[Berth]:
    """A block on a track means that track. One beside the tracks may mean any that is near."""
    berths: list[Berth] = []
    for distance, spot in track.spots_near(mark.point, _FARTHEST_FROM_TRACK):
        if berths and distance > 2 * berths[0].distance + _AS_NEAR:
            break
        if not any(
            berth.spot.link == spot.link and abs(berth.spot.offset - spot.offset) < _ONE_PASS
            for berth in berths
        ):
            berths += [Berth(each, mark.places, distance) for each in (spot, track.opposite(spot))]
    return berths


def _off_track(kind: str, name: str) -> str:
    return (
        f"{kind} {quoted(name)} is more than {_FARTHEST_FROM_TRACK:g} m from any track. Move its "
        "block onto the centre line."
    )
