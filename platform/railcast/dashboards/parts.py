"""Tiles and table rows that several pages show."""

from collections.abc import Iterable, Sequence
from typing import Any

from railcast.dashboards.dashboard import Dashboard
from railcast.runs.models import Run
from simcore.charts.labels import LABELS
from simcore.inputs.rules import ALL
from simcore.kpis.losses import LegLoss
from simcore.results.headline import KpiLookup

_CAUSES = {"halting": "Halting", "ahead": "The vehicle ahead", "junction": "Junctions"}


def causes_of(run: Run) -> dict[str, str]:
    """The fields of `LegLoss` that can cost its trams time, with their titles."""
    return _CAUSES | ({"traffic": "Road traffic"} if run.has_roads else {})


def cells(
    kpis: KpiLookup, names: Iterable[str], line: str = ALL, stop: str = ALL
) -> list[dict[str, Any]]:
    return [
        {"kpi": name, "label": LABELS[name], "value": kpis.get(name, line, stop)} for name in names
    ]


def ranked_losses(
    board: Dashboard, legs: Sequence[LegLoss], by: str, count: int
) -> list[dict[str, Any]]:
    """`by` is a field of `LegLoss`. Legs rank by what they cost all their trips together."""

    def total(leg: LegLoss) -> float:
        return float(getattr(leg, by)[0] * leg.trips)

    worst = sorted((leg for leg in legs if getattr(leg, by)[0] >= 0.5), key=total, reverse=True)
    longest = max((leg.taken[0] for leg in worst[:count] if leg.before), default=0.0)
    outline, junctions = board.plan.outline, board.plan.junctions
    return [
        {
            "leg": leg,
            "before": leg.before and outline.name(leg.before),
            "stop": outline.name(leg.stop),
            "link": board.link("stop", stop=leg.stop),
            "total": total(leg),
            "junction": junctions[leg.main_junction].name
            if leg.main_junction is not None and leg.junction[0] >= 0.5
            else "",
            "too_tight": leg.before and _too_tight(leg),
            "bar": _bar(leg, longest, causes_of(board.run)),
        }
        for leg in worst[:count]
    ]


def _too_tight(leg: LegLoss) -> int:
    """By how many seconds a trip that nothing holds up would still gain delay."""
    unhindered = leg.taken[0] - leg.ahead[0] - leg.junction[0] - leg.traffic[0]
    return max(round(min(unhindered - leg.planned, leg.gained[0])), 0)


def _bar(leg: LegLoss, longest: float, causes: Iterable[str]) -> dict[str, str]:
    """Widths in per cent. What no cause takes is free running, and waiting for the timetable."""
    if leg.before is None or longest <= 0:
        return {}
    seconds = {cause: getattr(leg, cause)[0] for cause in causes}
    seconds = {"running": leg.taken[0] - sum(seconds.values()), **seconds}
    return {part: f"{100 * max(each, 0) / longest:.1f}" for part, each in seconds.items()}
