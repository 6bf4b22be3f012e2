"""Each path's speed limits, with those that edits have changed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from simcore.inputs.drawing import StretchLimit
from simcore.routes.paths import Path
from simcore.track.curves import Change, Steps, speed_limits
from simcore.track.graph import Track


def changed_limits(
    track: Track, paths: Sequence[Path], limits: Sequence[StretchLimit]
) -> dict[int, list[Change]]:
    """The edits' limits by link. Each binds every route on that track, in both directions."""
    changes = defaultdict(list)
    for limit in limits:
        stops = limit.from_stop, limit.to_stop
        for link, start, end in {part for path in paths for part in parts_between(path, *stops)}:
            length = track.lengths[link]
            changes[link].append(Change(start, end, limit.speed))
            changes[link ^ 1].append(Change(length - end, length - start, limit.speed))
    return dict(changes)


def limits_along(path: Path, curve_acceleration: float, changes: dict[int, list[Change]]) -> Steps:
    """The speed limits of a path, by position on it."""
    offsets = path.on_line(path.link_starts).tolist()
    on_path = [
        # Whole links run from bound to bound, so that rounding leaves no slit between two.
        Change(offset + start, onward if onward - offset - end < 1e-6 else offset + end, speed)
        for link, offset, onward in zip(path.links, offsets, offsets[1:], strict=False)
        for start, end, speed in changes.get(link, ())
    ]
    on_line = speed_limits(path.line, curve_acceleration, on_path)
    return Steps(on_line.starts + path.link_starts[0], on_line.values)


def parts_between(path: Path, from_stop: str, to_stop: str) -> Iterator[tuple[int, float, float]]:
    """The parts of links from the path's call at the one stop to its next call at the other."""
    start = None
    for stop, position in zip(path.stops, path.calls.tolist(), strict=True):
        if stop == to_stop and start is not None:
            yield from parts_of(path, start, position)
            start = None
        if stop == from_stop:
            start = position


def parts_of(path: Path, start: float, end: float) -> Iterator[tuple[int, float, float]]:
    bounds = path.link_starts.tolist()
    for link, begins, ends in zip(path.links, bounds, bounds[1:], strict=False):
        if begins < end and ends > start:
            yield link, round(max(start, begins) - begins, 7), round(min(end, ends) - begins, 7)
