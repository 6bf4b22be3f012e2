"""Matches routes that run into a stub and out again within one trip."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from simcore.routes.connecting import Body, Connector
from simcore.routes.matching import Match, Matcher
from simcore.routes.paths import Itinerary, appearing, lay_path
from simcore.routes.stops import Stop
from simcore.track.gaps import find_gap
from simcore.track.graph import Track
from simcore.track.searching import Leg, reachable


def match_in_parts(
    matcher: Matcher, whole: Itinerary, stops: Sequence[Stop], body: Body, others: Iterable[Stop]
) -> list[Itinerary]:
    """An itinerary for each drive between reversals. None if the route cannot be driven.

    It turns back only where the track ends. Anywhere else, that would hide a gap in the drawing.
    """
    track, others = matcher.track, list(others)
    parts: list[Itinerary] = []
    done = 0
    while done < len(stops):
        match = matcher.match(stops[done:], whole.barred)[0]
        part = replace(whole, visits=whole.visits[done : done + len(match.berths)], match=match)
        if parts:
            if (before := _metres_to(track, parts[-1], part, body)) is None:
                return []
            part = replace(part, before=before)
        parts.append(part)
        done += len(match.berths)
        if done < len(stops) and not _is_stub(track, match, stops[done - 1 : done + 1], others):
            return []
    return parts


def _is_stub(track: Track, match: Match, pair: Sequence[Stop], others: Iterable[Stop]) -> bool:
    end = match.berths[-1].spot
    ahead = reachable(track, track.successors[end.link])
    spots = (berth.spot for stop in others if stop != pair[0] for berth in stop.berths)
    if any(s.link in ahead or (s.link == end.link and s.offset > end.offset) for s in spots):
        return False
    return not find_gap(track, [end.link], [berth.spot.link for berth in pair[1].berths])


def _metres_to(track: Track, part: Itinerary, onward: Itinerary, body: Body) -> float | None:
    driven = {*part.match.links, *onward.match.links}
    lead = appearing(track, part.match.berths[0].spot, body.length, driven)
    path = lay_path(track, "", part, lead, body.length)
    stand = path.way_to(path.end).standing(track, body.length)
    way = Connector(track, driven).connect(stand, body, {onward.match.berths[0].spot: Leg(0.0, ())})
    return part.before + path.metres + way.metres if way else None
