"""Puts signals, traffic lights and depots onto the track."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from simcore.findings import Findings, quoted
from simcore.inputs.drawing import Mark
from simcore.inputs.tables.equipment import Fixture
from simcore.routes.stops import berths_near
from simcore.track.graph import Spot, Track

F = TypeVar("F", bound=Fixture, covariant=True)

_FAR_FROM_ORIGIN = 100_000.0  # m


@dataclass(frozen=True)
class Placed(Generic[F]):
    """A signal, light or depot on the track, with a spot for each of its directions."""

    fixture: F
    spots: tuple[Spot, ...]

    @property
    def offsets(self) -> dict[int, list[float]]:
        offsets = defaultdict(list)
        for spot in self.spots:
            offsets[spot.link].append(spot.offset)
        return dict(offsets)


def place_fixtures(
    track: Track, kind: str, fixtures: Iterable[F], findings: Findings
) -> list[Placed[F]]:
    placed = []
    for fixture in fixtures:
        near = [berth.spot for berth in berths_near(track, Mark("", "", fixture.point))]
        if spots := tuple(spot for spot in near if faces(track, spot, fixture)):
            placed.append(Placed(fixture, spots))
            continue
        problem = f"is more than {Mark.reach:g} m from any track. Move it onto the centre line."
        if near:
            problem = "has a direction in which its track does not run. Correct or remove that."
        elif _looks_like_degrees(fixture, track):
            problem = "seems to be in degrees, but x and y are metres, like those of the track."
        if (origin := fixture.origin).is_assumed:
            continue
        about = findings.about(origin.file)
        # Other people's drawings may have blocks of these names for something else.
        report = about.error if origin.row or fixture.name else about.warning
        name = f"{kind} {quoted(fixture.name)}" if fixture.name else f"this {kind}"
        report("equipment.off_track", f"{name} {problem}", origin.row, fixture.point)
    return placed


def _looks_like_degrees(fixture: Fixture, track: Track) -> bool:
    """Only a projected track lies so far from the origin that this cannot be a near miss."""
    is_small = all(abs(each) <= 180 for each in fixture.point)
    return is_small and all(abs(edge.xy[0]).max() > _FAR_FROM_ORIGIN for edge in track.edges)


def faces(track: Track, spot: Spot, fixture: Fixture) -> bool:
    if fixture.heading is None:
        return True
    return bool(track.heading(spot) @ fixture.heading > 0.1)
