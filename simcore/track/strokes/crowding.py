"""Finds a place with far more strokes than any tramway has there.

Each two of them would make a crossing, so the work grows with the square of their number. The
measure is the length of track in a square over the square's side, which is about the number of
tracks that run through it, however finely they are cut into strokes and chords.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.findings import Findings
from simcore.inputs.drawing import Point, Stroke

_MOST_TRACKS = 60
_SIDES = (64.0, 8.0, 1.0, 0.125)  # m; the shortest strokes that count as track fill the last
_SHIFTS = ((0.0, 0.0), (0.0, 0.5), (0.5, 0.0), (0.5, 0.5))  # so no place lies only on borders
_MOST_PIECES = 2_000_000  # that cutting may add
_WRAP = 2.0**26  # squares, or over 8,000 km; two such numbers fit into one float
_PIECES_TO_PLACE = 10_000  # once there is a crowd, and all that is left is to say just where


@dataclass(frozen=True)
class Crowd:
    point: Point
    side: float
    tracks: float

    def report(self, findings: Findings) -> None:
        findings.error(
            "track.crowded",
            f"about {float(f'{self.tracks:.2g}'):,.0f} tracks run through a square of "
            f"{self.side:g} m here, and at most {_MOST_TRACKS} can be joined. If they are a "
            "symbol, hatching or construction lines, take them off the track's layers and colours.",
            at=self.point,
        )


def without_spare_copies(strokes: Sequence[Stroke]) -> list[Stroke]:
    """Drops all but one duplicate of each stroke. That one stays, so that it is reported."""
    seen: Counter[tuple[object, ...]] = Counter()
    kept = []
    for stroke in strokes:
        key = tuple(tuple(v) if isinstance(v, list) else v for v in vars(stroke).values())
        seen[key] += 1
        if seen[key] <= 2:
            kept.append(stroke)
    return kept


def find_crowd(strokes: Sequence[Stroke]) -> Crowd | None:
    """The smallest square that is too full. Each size is tried only where the last one was busy."""
    strokes = without_spare_copies(strokes)
    points = np.array([point[:2] for stroke in strokes for point in stroke.points])
    last = np.cumsum([len(stroke.points) for stroke in strokes]) - 1
    starts = np.delete(np.arange(len(points)), last)
    pieces, crowd = np.stack([points[starts], points[starts + 1]], axis=1), None
    for side in _SIDES:
        pieces = _cut(pieces, side / 4)
        if not len(pieces):
            break
        middles, lengths = pieces.mean(axis=1), _lengths(pieces)
        company, most = np.zeros(len(pieces), np.int64), float(_MOST_TRACKS)
        for shift in _SHIFTS:
            square = _squares(middles / side + shift)
            company = np.maximum(company, np.bincount(square)[square])
            tracks = np.bincount(square, lengths) / side
            if tracks.max() > most:
                most = float(tracks.max())
                x, y = middles[square == tracks.argmax()].mean(axis=0).tolist()
                crowd = Crowd((x, y), side, most)
        busiest = np.argsort(-company, kind="stable")[: (company > _MOST_TRACKS / 2).sum()]
        pieces = pieces[busiest[: _PIECES_TO_PLACE if crowd else _MOST_PIECES // 8]]
    return crowd


def _lengths(pieces: Floats) -> Floats:
    return np.asarray(np.hypot(*(pieces[:, 1] - pieces[:, 0]).T))


def _cut(pieces: Floats, longest: float) -> Floats:
    """Cuts strokes into short pieces. If there would be too many, the longest are skipped."""
    counts = np.maximum(np.ceil(_lengths(pieces) / longest), 1)
    order = np.argsort(counts, kind="stable")
    order = order[np.cumsum(counts[order] - 1) <= _MOST_PIECES]
    pieces, parts = pieces[order], counts[order].astype(np.int64)
    number = np.arange(parts.sum()) - np.repeat(np.cumsum(parts) - parts, parts)
    step = np.repeat((pieces[:, 1] - pieces[:, 0]) / parts[:, None], parts, axis=0)
    start = np.repeat(pieces[:, 0], parts, axis=0) + number[:, None] * step
    return np.stack([start, start + step], axis=1)


def _squares(places: Floats) -> Ints:
    """A number for each place, which is the same for all in one square of side 1."""
    x, y = np.floor(places.T) % _WRAP
    return np.unique(x * _WRAP + y, return_inverse=True)[1]
