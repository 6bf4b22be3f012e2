"""The rows of the table of lost time, which several pages show."""

from collections.abc import Iterable, Sequence
from typing import Any

from railcast.dashboards.dashboard import Dashboard
from simcore.kpis.causes import HINDRANCES
from simcore.kpis.losses import LegLoss, by_delay
from simcore.results.loss_wording import cause_sentence, where_in_words

_USUAL_CAUSES = {"halting": "Halting", "ahead": "The vehicle ahead", "junction": "Junctions"}
_FURTHER_CAUSES = {
    "light": "Traffic lights",
    "signal": "Signals",
    "traffic": "Road traffic",
    "curves": "Curves",
    "limits": "Low speed limits",
    "hold_ups": "Unexplained hold-ups",
}
_NOTICEABLE = 0.5  # s
_SHARE_WORTH_NAMING = 0.1  # of the delay gained


def causes_of(legs: Sequence[LegLoss]) -> dict[str, str]:
    """The fields of `LegLoss` that cost these legs time, with their titles."""
    return _USUAL_CAUSES | {
        cause: title
        for cause, title in _FURTHER_CAUSES.items()
        if any(getattr(leg, cause)[0] >= _NOTICEABLE for leg in legs)
    }


def ranked_losses(
    board: Dashboard, legs: Sequence[LegLoss], by: str, count: int
) -> list[dict[str, Any]]:
    """`by` is a field of `LegLoss`. Legs rank by what they cost all their trips together."""

    def total(leg: LegLoss) -> float:
        return float(getattr(leg, by)[0] * leg.trips)

    figures = (by, "gained") if by == "taken" else (by,)  # a late start takes no time
    worst = [leg for leg in legs if any(getattr(leg, each)[0] >= _NOTICEABLE for each in figures)]
    if board.run.trust.is_unsound:  # trips then start hours late, far from the fault
        worst = [leg for leg in worst if leg.before]
    worst = sorted(worst, key=by_delay if by == "gained" else lambda leg: -total(leg))[:count]
    causes = causes_of(worst)
    longest = max((leg.taken[0] for leg in worst if leg.before), default=0.0)
    outline, junctions = board.plan.outline, board.plan.junctions
    return [
        {
            "leg": leg,
            "before": leg.before and outline.name(leg.before),
            "stop": outline.name(leg.stop),
            "link": board.link("stop", stop=leg.stop),
            "row": board.row_of(leg),
            "row_link": f"{board.link('losses')}#{board.row_of(leg)}",
            "watch": board.watch(leg.stop, before=leg.before, starts=None if leg.before else 1),
            "total": total(leg),
            "where": where_in_words(leg, outline.name),
            "cause": cause_sentence(leg.cause),
            "junction": junctions[leg.main_junction].name
            if leg.main_junction is not None and _is_also_held(leg)
            else "",
            "too_tight": leg.before and not leg.cause and _too_tight(leg),
            "costs": [(cause, title, getattr(leg, cause)) for cause, title in causes.items()],
            "bar": _bar(leg, longest, causes),
        }
        for leg in worst
    ]


def _is_also_held(leg: LegLoss) -> bool:
    """Whether a junction is worth naming that the main cause does not name."""
    least = max(_NOTICEABLE, _SHARE_WORTH_NAMING * leg.gained[0])
    return leg.junction[0] >= least and not (leg.cause and leg.cause.kind == "junction")


def _too_tight(leg: LegLoss) -> int:
    """By how many seconds a trip that nothing holds up would still gain delay."""
    unhindered = leg.taken[0] - sum(getattr(leg, cause)[0] for cause in HINDRANCES)
    return max(round(min(unhindered - leg.planned, leg.gained[0])), 0)


def _bar(leg: LegLoss, longest: float, causes: Iterable[str]) -> dict[str, str]:
    """Widths in per cent. What no cause takes is free running, and waiting for the timetable."""
    if leg.before is None or longest <= 0:
        return {}
    seconds = {cause: getattr(leg, cause)[0] for cause in causes}
    seconds = {"running": leg.taken[0] - sum(seconds.values()), **seconds}
    return {part: f"{100 * max(each, 0) / longest:.1f}" for part, each in seconds.items()}
