"""The stretches from stop to stop that lose the most time, and what their time goes to."""

from collections.abc import Iterable, Sequence

from simcore.atlas.outline import Outline
from simcore.charts.figure import Json, axis, figure, text
from simcore.charts.labels import LABELS
from simcore.kpis.losses import LegLoss, by_delay

NOTICEABLE = 0.5  # s

_USUAL_CAUSES = {"halting": "Halting", "ahead": "The vehicle ahead", "junction": "Junctions"}
_FURTHER_CAUSES = {
    "light": "Traffic lights",
    "signal": "Signals",
    "traffic": "Road traffic",
    "curves": "Curves",
    "limits": "Low speed limits",
    "hold_ups": "Unexplained hold-ups",
}
_COLOURS = {  # as in the service's style sheet
    "running": "#b4bdc8",
    "halting": "#5aa9c9",
    "ahead": "#e07b28",
    "junction": "#8c1d55",
    "light": "#e3b505",
    "signal": "#d98cb3",
    "traffic": "#159a72",
    "curves": "#2f5f9e",
    "limits": "#8f7fd1",
    "hold_ups": "#7a6a55",
}
_ROW = 26  # pixels


def causes_of(legs: Sequence[LegLoss]) -> dict[str, str]:
    """The fields of `LegLoss` that cost these legs time, with their titles."""
    return _USUAL_CAUSES | {
        cause: title
        for cause, title in _FURTHER_CAUSES.items()
        if any(getattr(leg, cause)[0] >= NOTICEABLE for leg in legs)
    }


def total_of(leg: LegLoss, field: str) -> float:
    """Seconds over all its trips."""
    return float(getattr(leg, field)[0] * leg.trips)


def worst_legs(legs: Sequence[LegLoss], by: str, count: int, *, is_unsound: bool) -> list[LegLoss]:
    """`by` is a field of `LegLoss`. Legs rank by what they cost all their trips together."""
    figures = (by, "gained") if by == "taken" else (by,)  # a late start takes no time
    worst = [leg for leg in legs if any(getattr(leg, each)[0] >= NOTICEABLE for each in figures)]
    if is_unsound:  # trips then start hours late, far from the fault
        worst = [leg for leg in worst if leg.before]
    return sorted(worst, key=by_delay if by == "gained" else lambda leg: -total_of(leg, by))[:count]


def parts_of(leg: LegLoss, causes: Iterable[str]) -> dict[str, float]:
    """Seconds per trip by cause. The rest is "running", which includes waiting to depart."""
    seconds = {cause: getattr(leg, cause)[0] for cause in causes}
    seconds = {"running": leg.taken[0] - sum(seconds.values()), **seconds}
    return {part: max(each, 0) for part, each in seconds.items()}


def lost_time_bars(outline: Outline, legs: Sequence[LegLoss]) -> Json:
    """A bar for each leg, split by cause, with a mark at its planned time."""
    causes, rows = causes_of(legs), list(range(len(legs)))
    parts = [parts_of(leg, causes) for leg in legs]
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": title,
            "x": [round(each[part], 1) for each in parts],
            "y": rows,
            "marker": {"color": _COLOURS[part]},
            "hovertemplate": f"{title}: %{{x:.0f}} s<extra></extra>",
        }
        for part, title in {"running": "Running", **causes}.items()
    ]
    planned = {
        "type": "scatter",
        "mode": "markers",
        "name": "Timetable",
        "x": [round(leg.planned, 1) for leg in legs],
        "y": rows,
        "marker": {"color": "#fff", "symbol": "diamond", "size": 9, "line": {"width": 1.5}},
        "hoverinfo": "text",
        "hovertext": [
            f"Planned: {leg.planned:.0f} s<br>Trips: {leg.trips:,}<br>"
            f"Delay gained: {LABELS['delay_mean'].estimate(leg.gained)}"
            for leg in legs
        ],
    }
    names = [text(f"{outline.name(leg.before or '')} → {outline.name(leg.stop)}") for leg in legs]
    return figure(
        [*bars, planned],
        barmode="stack",
        legend={"traceorder": "normal"},
        xaxis=axis("Seconds per trip, departure to departure"),
        yaxis=axis(tickvals=rows, ticktext=names, autorange="reversed", showgrid=False),
        height=_ROW * max(len(legs), 6) + 130,
    )
