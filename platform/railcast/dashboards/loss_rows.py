"""The rows of the table of lost time, which several pages show."""

from collections.abc import Iterable, Sequence
from typing import Any

from railcast.dashboards.dashboard import Dashboard
from simcore.charts.lost_time import NOTICEABLE, causes_of, parts_of, total_of, worst_legs
from simcore.kpis.causes import HINDRANCES
from simcore.kpis.losses import LegLoss
from simcore.results.loss_wording import cause_sentence, where_in_words

_SHARE_WORTH_NAMING = 0.1  # of the delay gained


def ranked_losses(
    board: Dashboard, legs: Sequence[LegLoss], by: str, count: int
) -> list[dict[str, Any]]:
    """The rows of a table of `worst_legs`."""
    worst = worst_legs(legs, by, count, is_unsound=board.run.trust.is_unsound)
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
            "total": total_of(leg, by),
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
    least = max(NOTICEABLE, _SHARE_WORTH_NAMING * leg.gained[0])
    return leg.junction[0] >= least and not (leg.cause and leg.cause.kind == "junction")


def _too_tight(leg: LegLoss) -> int:
    """By how many seconds a trip that nothing holds up would still gain delay."""
    unhindered = leg.taken[0] - sum(getattr(leg, cause)[0] for cause in HINDRANCES)
    return max(round(min(unhindered - leg.planned, leg.gained[0])), 0)


def _bar(leg: LegLoss, longest: float, causes: Iterable[str]) -> dict[str, str]:
    """The widths of its parts, in per cent."""
    if leg.before is None or longest <= 0:
        return {}
    return {part: f"{100 * each / longest:.1f}" for part, each in parts_of(leg, causes).items()}
