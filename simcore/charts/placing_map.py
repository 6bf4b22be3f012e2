"""A plain map on which the user points out a place."""

from simcore.atlas.survey import Survey
from simcore.charts.figure import GREY, Json
from simcore.charts.lineside import on_map
from simcore.charts.plan_view import lines, open_near_the_stops, plan_view, stop_markers


def placing_map(survey: Survey) -> Json:
    track = lines((piece.line for piece in survey.track), GREY, 2, isTrack=True)
    stops = stop_markers([s.point for s in survey.stops], [s.name for s in survey.stops])
    plan = plan_view([track, stops, *on_map(survey.lineside)], survey.named_stops)
    open_near_the_stops(plan, [piece.line for piece in survey.track])
    return plan
