"""Says which trips of a feed were cut or left out, and why."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import shapely

from simcore.findings import Findings, counted, did_you_mean, quoted
from simcore.inputs.reading import Inputs
from simcore.inputs.trips import Trip
from simcore.network.gaps import find_gap
from simcore.network.stops import FEED_REACH, Stop
from simcore.network.track import Track

_MOST_SUGGESTIONS = 200  # each costs a comparison with every stop


@dataclass(frozen=True)
class Cut:
    """What is left of the trips of one line and stop pattern."""

    trips: list[Trip]
    stops: list[Stop | None]  # None where there is no track
    parts: list[list[int]]
    is_stranger: bool = False  # its line is no tram, and does not fit the track

    @property
    def line(self) -> str:
        return self.trips[0].line

    @property
    def is_whole(self) -> bool:
        return [len(part) for part in self.parts] == [len(self.stops)]


def report_cuts(cuts: Sequence[Cut], track: Track, inputs: Inputs, findings: Findings) -> None:
    of_feed = findings.about(inputs.timetable.file)
    own = [cut for cut in cuts if not cut.is_stranger]
    _report_stops(own or cuts, inputs, of_feed)
    _report_breaks(own, track, findings)
    _report_trips(cuts, inputs, of_feed)
    whole, lost = _count([c for c in cuts if c.is_whole]), _count([c for c in cuts if not c.parts])
    if cuts and lost == _count(cuts):
        of_feed.error(
            "timetable.off_track", f"no trip runs on the track. {_why_none(track, inputs)}"
        )
    elif whole < _count(cuts):
        of_feed.info(
            "timetable.cut_summary",
            f"of {counted(_count(cuts), 'trip')}, {whole:,} run whole, "
            f"{_count(cuts) - whole - lost:,} are cut and {lost:,} are left out.",
        )


def _count(cuts: Sequence[Cut]) -> int:
    return sum(len(cut.trips) for cut in cuts)


def _report_trips(cuts: Sequence[Cut], inputs: Inputs, findings: Findings) -> None:
    groups: dict[tuple[str, str, str], list[Trip]] = defaultdict(list)
    for cut in cuts:
        names = [inputs.timetable.stops[stop].name for stop in cut.trips[0].stops]
        if cut.is_stranger:
            code, what = (
                "gtfs.other_line",
                "left out, as the line is no tram and keeps off the track",
            )
        elif not cut.parts:
            code, what = (
                "timetable.trip_left_out",
                "left out, with no two stops that track connects",
            )
        else:
            ranges = " and ".join(f"from {names[p[0]]} to {names[p[-1]]}" for p in cut.parts)
            skipped = [names[i] for p in cut.parts for i in range(p[0], p[-1]) if i not in p]
            passing = f", passing {' and '.join(skipped)}" if skipped else ""
            code, what = "timetable.trip_cut", f"cut to run {ranges}{passing}"
        groups[code, cut.line, what] += [] if cut.is_whole else cut.trips
    for (code, line, what), trips in groups.items():
        if trips:
            report = findings.info if code == "gtfs.other_line" else findings.warning
            subject = f"{counted(len(trips), 'trip')}, such as {quoted(trips[0].name)},"
            message = f"line {line}: {subject} {'is' if len(trips) == 1 else 'are'} {what}."
            report(code, message, int(trips[0].rows[0]))


def _report_stops(cuts: Sequence[Cut], inputs: Inputs, findings: Findings) -> None:
    """Stops that are off the map are counted, and those that the drawing may have are named."""
    missing = {
        stop_id: int(row)
        for cut in cuts
        for stop_id, stop, row in zip(cut.trips[0].stops, cut.stops, cut.trips[0].rows, strict=True)
        if stop is None
    }
    listed = inputs.timetable.stops
    outside = [s for s in missing if s in inputs.sites and inputs.sites[s].point]
    if outside:
        names = list(dict.fromkeys(listed[stop].name for stop in outside))
        findings.warning(
            "timetable.stops_off_track",
            f"left out {counted(len(outside), 'stop')} more than {FEED_REACH:g} m from any track: "
            f"{'; '.join(names[:8])}{'; …' if len(names) > 8 else '.'}",
        )
    ids = {mark.name: mark.id for mark in inputs.drawing.stops}
    for count, stop in enumerate(stop for stop in missing if stop not in outside):
        hint = did_you_mean(listed[stop].name, ids, "") if count < _MOST_SUGGESTIONS else ""
        findings.warning(
            "timetable.unmatched_stop",
            f"stop {quoted(stop)} ({listed[stop].name}) is not on the drawing's track, and is left "
            f"out. {hint}{' ' * bool(hint)}To keep it, map it in stop_map.csv.",
            missing[stop],
        )


def _report_breaks(cuts: Sequence[Cut], track: Track, findings: Findings) -> None:
    """Where two stops in a row both have track, and the trip still does not get through."""
    breaks: Counter[tuple[Stop, Stop]] = Counter()
    for cut in cuts:
        driven = {leg for part in cut.parts for leg in pairwise(part)}
        called = {call for part in cut.parts for call in part}
        for call, (start, end) in enumerate(pairwise(cut.stops)):
            is_edge = not called or not called.isdisjoint((call, call + 1))
            if start and end and is_edge and (call, call + 1) not in driven:
                breaks[start, end] += len(cut.trips)
    for (start, end), count in breaks.items():
        gap = find_gap(track, *([berth.spot.link for berth in s.berths] for s in (start, end)))
        if gap and math.dist(gap.point, end.point) > 2 * math.dist(start.point, end.point):
            gap = None
        cause = gap.explained() if gap else "Check for missing track or a wrong one-way tag."
        findings.warning(
            "route.broken",
            f"{counted(count, 'trip')} cannot go on from {start.name} to {end.name} without "
            f"turning back or a long detour. {cause}",
            at=gap.point if gap else end.point,
        )


def _why_none(track: Track, inputs: Inputs) -> str:
    points = [site.point for site in inputs.sites.values() if site.point]
    if not points:
        return (
            "Give the drawing's stops the feed's names or ids, map them in stop_map.csv, or state "
            "the drawing's coordinate system in network.crs."
        )
    _, distances = track.chords.tree.query_nearest(shapely.points(points), return_distance=True)
    advice = "that both files are of one city" if inputs.drawing.is_map else "network.crs"
    return f"The feed's nearest stop lies {distances.min() / 1000:,.1f} km from it. Check {advice}."
