"""Decides for each stretch whether its one line is a single track, or stands for two.

A published timetable runs in reality. So where it could not run on one track, there are two.
"""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from simcore.findings import Findings
from simcore.groups import connected_groups
from simcore.inputs.drawing import Trait
from simcore.inputs.timetable.trips import Trip
from simcore.routes.double_track.two_way import (
    TwoWayStretch,
    driven_moves,
    two_way_stretches,
    unbroken_runs,
)
from simcore.routes.paths import Path
from simcore.track.graph import Spot, Track

_FEWEST_MEETING = 6  # trips
_MEETING = 0.2  # of the quieter direction's passages; a timetable for single track has next to none
_TOO_SHORT_TO_TELL = 150.0  # s; rounded times do not show whether trips meet on such a stretch
_FULL = 0.65  # of an hour
_AVOIDED = 5.0  # meetings that chance would give, where the timetable has none
_HABIT = 0.15  # of the network's length
_LONGEST_LOOP = 500.0  # m
_LONGEST_CURVE = 100.0  # m of assumed track that only joins the map's own


def driven_both_ways(paths: Sequence[Path]) -> set[int]:
    moves = driven_moves(paths)
    return {link // 2 for link in moves if link ^ 1 in moves}


def doubled_edges(track: Track, paths: Sequence[Path], trips: Sequence[Trip]) -> set[int]:
    """The edges of a map that must stand for two tracks, if these trips are to run."""
    moves, stretches = driven_moves(paths), two_way_stretches(track, paths, trips)
    needy = [each for each in stretches if _needs_two(track, each)]
    untagged = [each for each in stretches if not _is_mostly(track, each, Trait.ONE_TRACK)]
    signs = {each: (_avoids_meeting(each), _has_loop(track, each, moves)) for each in untagged}
    # A map that draws one line for both tracks in much of a city does so on its quiet branches too.
    one_line = sum(_metres(track, each) for each in needy)
    is_habit = one_line > _HABIT * sum(track.lengths[link] for link in moves) / 2
    is_single = all if is_habit else any
    unsure = [each for each in untagged if not is_single(signs[each])]
    doubled = needy + (unsure if is_habit else _joined_to(needy, unsure, moves, len(track.edges)))
    # Trips cannot pass where two single tracks join, so those must also hold as one.
    single = _edges(untagged) - _edges(doubled)
    runs = unbroken_runs(track, paths, trips, single)
    return _edges([*doubled, *filter(_is_met_on, runs)])


def _edges(stretches: Iterable[TwoWayStretch]) -> set[int]:
    return {link // 2 for each in stretches for link in each.links}


def _is_met_on(stretch: TwoWayStretch) -> bool:
    return len(stretch.meeting_trips) >= max(_FEWEST_MEETING, _MEETING * stretch.fewer_passages)


def _needs_two(track: Track, stretch: TwoWayStretch) -> bool:
    return (
        _is_mostly(track, stretch, Trait.SEVERAL_TRACKS)
        or _metres(track, stretch, Trait.ASSUMED) > max(_metres(track, stretch) / 2, _LONGEST_CURVE)
        or _is_met_on(stretch)
        or (stretch.seconds < _TOO_SHORT_TO_TELL and stretch.peak_use > _FULL)
    )


def _avoids_meeting(stretch: TwoWayStretch) -> bool:
    return not stretch.meeting_trips and stretch.meetings_by_chance >= _AVOIDED


def _has_loop(track: Track, stretch: TwoWayStretch, moves: Mapping[int, set[int]]) -> bool:
    """Whether trips can pass at one of its ends, and do not meet anywhere else."""
    if stretch.meeting_trips:
        return False
    waiting = [(0.0, stretch.links[-1]), (0.0, stretch.links[0] ^ 1)]
    while waiting:
        metres, link = waiting.pop()
        for onward in moves[link] if len(moves[link]) == 1 else ():
            is_two_way = onward ^ 1 in moves
            if not is_two_way and metres + track.lengths[onward] < _LONGEST_LOOP:
                waiting.append((metres + track.lengths[onward], onward))
            elif is_two_way and metres and not {onward, onward ^ 1} & {*stretch.links}:
                return True
    return False


def _joined_to(
    seeds: Sequence[TwoWayStretch],
    stretches: Sequence[TwoWayStretch],
    moves: Mapping[int, set[int]],
    edge_count: int,
) -> list[TwoWayStretch]:
    """The stretches that lead to a seed, directly or by one another."""
    edges = _edges([*seeds, *stretches])
    pairs = [(a // 2, b // 2) for a in moves for b in moves[a] if {a // 2, b // 2} <= edges]
    groups = connected_groups(edge_count, pairs)
    seeded = {groups[each.links[0] // 2] for each in seeds}
    return [each for each in stretches if groups[each.links[0] // 2] in seeded]


def _is_mostly(track: Track, stretch: TwoWayStretch, trait: Trait) -> bool:
    return _metres(track, stretch, trait) > _metres(track, stretch) / 2


def _metres(track: Track, stretch: TwoWayStretch, trait: Trait | None = None) -> float:
    shares = [track.line(link).share_with(trait) if trait else 1.0 for link in stretch.links]
    return float(np.dot(shares, [track.lengths[link] for link in stretch.links]))


def warn_of_meetings(
    track: Track, paths: Sequence[Path], trips: Sequence[Trip], findings: Findings
) -> None:
    """For a drawing, which is taken at its word."""
    stretches = two_way_stretches(track, paths, trips)
    meeting = len(set[int]().union(*(each.meeting_trips for each in stretches)))
    if meeting >= max(len(trips) / 2, 10):
        link = max(stretches, key=lambda each: len(each.meeting_trips)).links[0]
        findings.warning(
            "track.double_lines",
            f"{meeting:,} trips are timetabled to pass oncoming ones on one track. They wait for "
            "each other. If one line stands for both tracks, set network.double_lines.",
            at=track.point(Spot(link, track.lengths[link] / 2)),
        )
