"""A stop, and the spots on the track where trams may halt for it."""

from dataclasses import dataclass

from simcore.inputs.drawing import Mark, Point
from simcore.track.graph import Spot, Track

PLACE_LENGTH = 37.0  # m from one halting place to the next (thesis §C.1)
FEED_REACH = 60.0  # m from a feed's position to its track, as a rule
FARTHEST_TRACK = 150.0  # m, where one position stands for a station with several levels
SAME_NAME, ANY_NAME = 400.0, 50.0  # m between the platforms of one stop

_AS_NEAR = 0.25  # m by which a second track may be further off and still be meant
_ONE_PASS = 40.0  # m along an edge within which two near chords are the same pass


@dataclass(frozen=True)
class Berth:
    """A spot where a stop's front place may lie, for vehicles on that link."""

    spot: Spot
    places: int
    distance: float  # from the block; for a feed's stop, what its doubt amounts to
    apart: float = 0.0  # m from a feed's position


@dataclass(frozen=True)
class Stop:
    """A stop with its possible berths. A route picks one, and with it a track and direction."""

    id: str
    name: str
    point: Point
    berths: tuple[Berth, ...]


def berths_near(track: Track, mark: Mark) -> list[Berth]:
    """The berths for a mark: on the track that it lies on, or else on any that is near."""
    berths: list[Berth] = []
    for distance, spot in track.spots_near(mark.point, mark.reach):
        if berths and distance > 2 * berths[0].distance + _AS_NEAR:
            break
        if not any(
            berth.spot.link == spot.link and abs(berth.spot.offset - spot.offset) < _ONE_PASS
            for berth in berths
        ):
            berths += [Berth(each, mark.places, distance) for each in (spot, track.opposite(spot))]
    return [berth for berth in berths if track.is_open[berth.spot.link]]
