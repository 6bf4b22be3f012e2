"""Each path's speed limits, with those that edits have changed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from simcore.inputs.reading import StretchLimit
from simcore.network.curves import Change, Steps, speed_limits
from simcore.network.paths import Path
from simcore.network.track import Track


def changed_limits(
    track: Track, paths: Sequence[Path], limits: Sequence[StretchLimit]
) -> dict[int, list[Change]]:
    """By link. A limit belongs to the track, so it binds every route there, in both directions."""
    changes = defaultdict(list)
    for limit in limits:
        for link, start, end in {part for path in paths for part in _stretch(path, limit)}:
            length = track.lengths[link]
            changes[link].append(Change(start, end, limit.speed))
            changes[link ^ 1].append(Change(length - end, length - start, limit.speed))
    return dict(changes)


def limits_along(path: Path, curve_acceleration: float, changes: dict[int, list[Change]]) -> Steps:
    """By position on the path."""
    offsets = path.on_line(path.link_starts).tolist()
    on_path = [
        # Whole links run from bound to bound, so that rounding leaves no slit between two.
        Change(offset + start, onward if onward - offset - end < 1e-6 else offset + end, speed)
        for link, offset, onward in zip(path.links, offsets, offsets[1:], strict=False)
        for start, end, speed in changes.get(link, ())
    ]
    on_line = speed_limits(path.line, curve_acceleration, on_path)
    return Steps(on_line.starts + path.link_starts[0], on_line.values)


def _stretch(path: Path, limit: StretchLimit) -> Iterator[tuple[int, float, float]]:
    """The parts of links from the path's call at the one stop to its next call at the other."""
    start = None
    for stop, position in zip(path.pattern.stops, path.calls.tolist(), strict=True):
        if stop == limit.to_stop and start is not None:
            bounds = path.link_starts.tolist()
            for link, begins, ends in zip(path.links, bounds, bounds[1:], strict=False):
                if begins < position and ends > start:
                    parts = max(start, begins) - begins, min(position, ends) - begins
                    yield link, round(parts[0], 7), round(parts[1], 7)
            start = None
        if stop == limit.from_stop:
            start = position
