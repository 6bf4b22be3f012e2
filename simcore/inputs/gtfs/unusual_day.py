"""Notices when the day with the most trips has them because works split its lines."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import date
from statistics import median_low

import polars as pl

from simcore.findings import Findings
from simcore.inputs.gtfs.calendar import Calendar, busiest_weekday
from simcore.inputs.gtfs.lines import Line
from simcore.names import lines_in_words

_FAR_MORE = 1.6  # times the usual trips; a line in two parts has twice as many
_MORE = 1.35  # on a day that is unusual anyway; in the holidays, its parts run less often
_FEWEST_TRIPS, _FEWEST_DAYS = 20, 3  # with fewer, nothing can be called usual


def report_unusual_day(
    day: date,
    trips: pl.DataFrame,
    lines: Mapping[str, Line],
    calendar: Calendar,
    by_day: Counter[date],
    findings: Findings,
) -> None:
    """Sets each line's trips on `day` against its median on that day of the week."""
    alike = [other for other in by_day if other.weekday() == day.weekday()]
    if len(alike) < _FEWEST_DAYS:
        return
    by_service: dict[str, Counter[str]] = defaultdict(Counter)
    counts = trips.group_by("service_id", "route_id").agg(pl.sum("count"))
    for service, route, count in counts.iter_rows():
        by_service[service][lines[route].name] += count
    on = {each: Counter[str]() for each in alike}
    for each, own in on.items():
        for service in calendar.services_on(each):
            own.update(by_service[service])
    usual = {line: median_low(own[line] for own in on.values()) for line in on[day]}

    def swollen(each: date, ratio: float) -> list[str]:
        return [n for n, mid in usual.items() if _FEWEST_TRIPS <= mid <= on[each][n] / ratio]

    if not swollen(day, _FAR_MORE):
        return
    odd = swollen(day, _MORE)
    ordinary = Counter({each: by_day[each] for each in alike if not swollen(each, _MORE)})
    like = f", like {busiest_weekday(ordinary)}" if ordinary else ""
    findings.warning(
        "gtfs.unusual_day",
        f"it is an unusual day for {lines_in_words(odd)}, with "
        f"{sum(on[day][line] for line in odd):,} trips where most {day:%A}s have "
        f"{sum(usual[line] for line in odd):,}, as when works split a line in two. For an "
        f"ordinary day, set timetable.date{like}.",
    )
