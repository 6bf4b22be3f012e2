"""Describes the active filters in words, for a heading."""

from railcast.runs.plan import Plan
from simcore.clock import format_clock
from simcore.kpis.period import Period
from simcore.kpis.scope import Selection


def coverage_in_words(plan: Plan, selection: Selection) -> str:
    """Like "line 4 towards Teatr, 07:00–09:00", and empty for the whole run."""
    return ", ".join(filter(None, (_line(plan, selection), hours_in_words(selection))))


def hours_in_words(selection: Selection) -> str:
    if selection.period == Period():
        return ""
    start = _clock(selection.start or 0.0)
    return f"from {start}" if selection.end is None else f"{start}–{_clock(selection.end)}"


def _line(plan: Plan, selection: Selection) -> str:
    if selection.line is None:
        return ""
    if selection.direction is None:
        return f"line {selection.line}"
    directions, name = plan.scope.directions.all, plan.outline.name
    first, last = (name(directions[selection.direction].stops[end]) for end in (0, -1))
    ends = [name(each.stops[-1]) for each in directions if each.line == selection.line]
    way = f"towards {last}" if ends.count(last) == 1 else f"from {first} to {last}"
    return f"line {selection.line} {way}"


def _clock(seconds: float) -> str:
    return format_clock(seconds).removesuffix(":00")
