"""The track as it is drawn, and what is wrong with it."""

from contextlib import suppress
from dataclasses import replace

from simcore.findings import Findings
from simcore.inputs.drawing import Drawing, Point
from simcore.track.aligning import with_alignment
from simcore.track.corners import AlignmentError
from simcore.track.gaps import report_near_misses
from simcore.track.graph import Track
from simcore.track.joining import join_strokes
from simcore.track.overlaps import report_overlaps
from simcore.track.strokes.crowding import find_crowd

NO_TRACK = Track([], [], [])


def only_track(drawing: Drawing) -> Drawing:
    """The part of a drawing that this stage reads."""
    own = Drawing(drawing.file, drawing.strokes, switches=drawing.switches, is_map=drawing.is_map)
    return replace(own, mends=drawing.mends)


def lay_track(drawing: Drawing, snap_distance: float, side: str, findings: Findings) -> Track:
    if not drawing.strokes:
        return NO_TRACK
    if crowd := find_crowd(drawing.strokes):
        crowd.report(findings)
        return NO_TRACK
    track = join_strokes(drawing, snap_distance, findings)
    for alignment in drawing.mends:
        with suppress(AlignmentError):  # it was tried before, but not beside a map's main lines
            track = with_alignment(track, alignment, (), side).track
    return track


def check_track(track: Track, is_map: bool, reported: list[Point], findings: Findings) -> None:
    """Warns of gaps and overlaps, but for the gaps that routing has `reported` already."""
    report_near_misses(track, is_map, reported, findings)
    report_overlaps(track, findings)
