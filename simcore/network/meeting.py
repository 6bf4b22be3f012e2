"""Tells a map whose one line stands for a double track, by a timetable that meets itself on it."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from simcore.findings import Findings
from simcore.inputs.reading import Inputs
from simcore.network.paths import Path, Pattern, by_pattern
from simcore.network.track import Spot, Track

_ROUNDING = 60.0  # s
_TOO_MANY = 0.5  # of the trips; a timetable for single track has next to none


def has_double_lines(
    track: Track, paths: Sequence[Path], inputs: Inputs, findings: Findings
) -> bool:
    """A drawing is taken at its word, and gets a warning."""
    if (stated := inputs.settings.network.double_lines) is not None:
        return stated
    meeting, link = _meeting_trips(paths, inputs)
    if link is None or meeting < max(_TOO_MANY * len(inputs.timetable.trips), 10):
        return False
    advice = (
        "They wait for each other. If one line stands for both tracks, set network.double_lines."
    )
    if inputs.drawing.is_map:
        advice = (
            "So each line is taken for a double track. If not, set network.double_lines = false."
        )
    findings.warning(
        "track.double_lines",
        f"{meeting:,} trips are timetabled to pass oncoming ones on one track. {advice}",
        at=track.point(Spot(link, track.lengths[link] / 2)),
    )
    return inputs.drawing.is_map


def _meeting_trips(paths: Sequence[Path], inputs: Inputs) -> tuple[int, int | None]:
    """How many trips meet another on one edge, and the link where most do."""
    driven = {link for path in paths for link in path.links}
    two_way, parts = {link for link in driven if link ^ 1 in driven}, by_pattern(paths)
    shared = {path: [n for n, link in enumerate(path.links) if link in two_way] for path in paths}
    times = defaultdict(list)
    for number, trip in enumerate(inputs.timetable.trips if two_way else ()):
        for path in parts.get(Pattern(trip.route, trip.stops), ()):
            if shared[path]:
                due = np.interp(
                    path.link_starts, path.calls, trip.departures[list(path.visits)]
                ).tolist()
                for step in shared[path]:
                    times[path.links[step]].append((due[step], due[step + 1], number))
    meeting = {}
    for link in [link for link in times if link ^ 1 in times]:
        starts, ends, trips = np.array(times[link]).T
        own = ends - starts > _ROUNDING
        others = np.array([each[:2] for each in times[link ^ 1]])
        begun = np.searchsorted(np.sort(others[:, 0]), ends[own] - _ROUNDING / 2)
        ended = np.searchsorted(np.sort(others[:, 1]), starts[own] + _ROUNDING / 2)
        meeting[link] = set(trips[own][begun > ended].tolist())
    return len(set().union(*meeting.values())), max(
        meeting, key=lambda k: len(meeting[k]), default=None
    )
