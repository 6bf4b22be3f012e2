"""The platforms that may be meant by a stop of a line, since each direction has its own."""

import math
from collections.abc import Collection, Iterator, Sequence

from simcore.design.layout import Layout
from simcore.design.rerouting import Option
from simcore.design.traces import Trace
from simcore.findings import Findings
from simcore.routes.matching import OFF_TRACK_COST
from simcore.routes.stops import ANY_NAME, SAME_NAME

_MOST_UNUSED = 3  # berths that are tried, of a stop whose trips halt at others
# In metres of detour.
_OTHER_PLATFORM, _OTHER_NAME, _OTHER_TRACK = 150.0, 100.0, 200.0
_NO_STOP = ""  # the neighbour beyond an end
_SAME_WAY = 0.5  # the cosine between two headings


def as_ids(layout: Layout, stops: Sequence[str]) -> list[str]:
    """A line's stops may go by name. Each then stands for the platform nearest to the last."""
    ids: list[str] = []
    for stop in stops:
        meant = [stop] if stop in layout.platforms else layout.named(stop) or [stop]
        near = layout.platforms[ids[-1]].point if ids else layout.platform(meant[0]).point
        ids.append(min(meant, key=lambda each: math.dist(layout.platform(each).point, near)))
    return ids


def siblings(layout: Layout, stop: str) -> list[str]:
    """The platforms of the same stop, with this one first."""
    own = layout.platforms[stop]
    near = [
        (other, each.name == own.name)
        for other, each in layout.platforms.items()
        if other != stop
        and math.dist(each.point, own.point) <= (SAME_NAME if each.name == own.name else ANY_NAME)
    ]
    return [stop, *([other for other, is_alike in near if is_alike] or [o for o, _ in near])]


def options_along(layout: Layout, stops: Sequence[str], *, is_exact: bool) -> list[list[Option]]:
    """Where each call may be made. If `is_exact`, the platform that is named is preferred."""
    neighbours = zip([_NO_STOP, *stops], [*stops[1:], _NO_STOP], strict=False)
    return [
        list(_options(layout, stop, others, is_exact))
        for stop, others in zip(stops, neighbours, strict=True)
    ]


def options_at(layout: Layout, stop: str) -> list[Option]:
    """Where a call at this very platform may be made."""
    layout.platform(stop)
    return [option for option in _options(layout, stop, (), True) if option.stop == stop]


def way_back(
    layout: Layout, line: str, out: Trace, findings: Findings, known: Collection[str] = ()
) -> list[str]:
    """The stops in reverse, without those that have no platform for it and are not `known`."""
    track, back = layout.track, []
    for stop, berth in zip(out.stops, out.berths, strict=True):
        heading, own = track.heading(berth.spot), layout.platforms[stop]
        spots = (option.berth.spot for option in _options(layout, stop, (), False))
        facing = (spot for spot in spots if track.heading(spot) @ heading < _SAME_WAY)
        if stop in (out.stops[0], out.stops[-1], *known) or any(facing):
            back.append(stop)
            continue
        findings.warning(
            "design.one_way_stop",
            f"{own.name} has no platform for the way back, so line {line} calls there in one "
            "direction only. To change that, add a stop on the other track.",
            at=own.point,
        )
    return back[::-1]


def _options(layout: Layout, stop: str, but: Collection[str], is_exact: bool) -> Iterator[Option]:
    name = layout.platforms[stop].name
    # At an end, the wrong direction's platform may shorten the way by all that lies between them.
    other_track = _OTHER_TRACK + SAME_NAME * (_NO_STOP in but)
    for platform in siblings(layout, stop):
        if platform in but:
            continue
        own, used = layout.platforms[platform], layout.used_berths.get(platform, [])
        cost = _OTHER_PLATFORM * (is_exact and platform != stop) + _OTHER_NAME * (own.name != name)
        yield from (Option(platform, berth, cost) for berth in used)
        taken = {berth.spot for berth in used}
        unused = sorted((b for b in own.berths if b.spot not in taken), key=lambda b: b.distance)
        for berth in unused[: _MOST_UNUSED if used else None]:
            doubt = berth.distance * OFF_TRACK_COST + other_track * bool(used)
            yield Option(platform, berth, cost + doubt)
