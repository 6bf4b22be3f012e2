"""The stop or stretch that a link to the replay names, and its worst moment."""

import math
from dataclasses import dataclass

import numpy as np

from railcast.dashboards.dashboard import Dashboard
from simcore.atlas.shapes import Line
from simcore.charts.labels import LABELS
from simcore.clock import format_clock


@dataclass(frozen=True)
class Spotlight:
    """`query` is its part of a URL. `time` is None if none of the chosen trips came by."""

    title: str
    query: dict[str, str]
    points: Line
    time: int | None = None
    trip: str = ""
    event: str = ""


def spotlight_of(board: Dashboard) -> Spotlight | None:
    """The address gives `stop`, with `before` for a stretch or `starts` for trips that begin.

    It may name the one `trip` to look at.
    """
    asked, outline = board.request.GET, board.plan.outline
    stop, before = asked.get("stop", ""), asked.get("before", "")
    if stop not in outline.stops or stop not in board.plan.schedule.stop_names:
        return None
    place, query = outline.stops[stop], {"stop": stop}
    title, points = board.plan.stop_titles.get(stop, place.name), [place.point]
    if before in outline.stops and before in board.plan.schedule.stop_names:
        title, query["before"] = f"{outline.name(before)} → {place.name}", before
        points = place.approaches.get(before) or [outline.stops[before].point, place.point]
    elif asked.get("starts"):
        title, query["starts"] = f"Starting at {place.name}", "1"
    if (trip := asked.get("trip", "")) in board.scope.schedule.trip_names:
        query["trip"] = trip
    return Spotlight(title, query, points, *_worst(board, query))


def _worst(board: Dashboard, query: dict[str, str]) -> tuple[int | None, str, str]:
    """When the latest trip is at a stop, or the one that gains most delay enters a stretch."""
    scope, schedule = board.scope, board.scope.schedule
    here = schedule.stops == schedule.stop_names.index(query["stop"])
    if "trip" in query:
        here &= schedule.trips == schedule.trip_names.index(query["trip"])
    else:
        here &= scope.counted
    if is_stretch := "before" in query:
        comes_from = np.roll(schedule.stops, 1) == schedule.stop_names.index(query["before"])
        here &= comes_from & ~schedule.is_first
    elif "starts" in query:
        here &= schedule.is_first
    if not here.any():
        return None, "", ""
    day = board.results.first(scope)
    delays = schedule.since_stop_before(day.delays, day.delays) if is_stretch else day.delays
    if not (here & ~np.isnan(delays)).any():
        return None, "", ""
    visit = int(np.nanargmax(np.where(here, delays, np.nan)))
    delay, ends = LABELS["delay_mean"].value(delays[visit]), schedule.is_last[visit]
    if is_stretch:
        time = round(day.departures[visit - 1])
        event = f"sets off at {format_clock(time)} and gains {delay} of delay"
    else:
        time = math.floor(day.arrivals[visit] if ends else day.departures[visit])
        if schedule.is_first[visit] and time < day.arrivals[visit]:  # not yet on the track
            time += 1
        event = f"{'arrives' if ends else 'leaves'} at {format_clock(time)} with a delay of {delay}"
    trip, line = (
        schedule.trip_names[schedule.trips[visit]],
        schedule.line_names[schedule.lines[visit]],
    )
    return time, trip, f"of line {line} {event}"
