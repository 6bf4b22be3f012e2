"""A plain map on which the user points out a place."""

from simcore.atlas.survey import Survey
from simcore.charts.figure import GREY, Json, text
from simcore.charts.lineside import on_map
from simcore.charts.plan_view import STOP_MARKER, lines, markers, plan_view


def placing_map(survey: Survey) -> Json:
    """The track is the first trace, where the page's script looks for it."""
    track = lines((piece.line for piece in survey.track), GREY, 2, showlegend=False)
    points, names = [s.point for s in survey.stops], [text(s.name) for s in survey.stops]
    stops = markers(points, names, STOP_MARKER, name="Stop")
    return plan_view([track, stops, *on_map(survey.lineside)])
