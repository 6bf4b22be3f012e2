"""Says what journeys were fitted to counts, and where the counts are missing or missed."""

import numpy as np

from simcore.arrays import Floats
from simcore.findings import Findings, counted
from simcore.inputs.gtfs.feed import some_of
from simcore.passengers.checks import size_of
from simcore.passengers.counted_visits import Counted
from simcore.passengers.guiding import Offer
from simcore.passengers.proportional import CountedSide
from simcore.passengers.whole_day import WholeDay

WORTH_A_WARNING = 0.02  # share of all boardings


def report_uncounted(known: Counted, offer: Offer, findings: Findings) -> None:
    places, service = offer.places, offer.service
    at, stops = places.of_platform[service.platform_of_visit], np.array(service.stop_of_call)
    is_counted = (known.on.of_visit[:-1] >= 0) | (known.off.of_visit[:-1] >= 0)
    is_counted |= service.is_last & known.is_free
    is_open = ~np.isin(stops, stops[np.unique(service.calls[is_counted])])[service.calls]
    if calls := int(is_open.sum()):
        busiest = np.argsort(-(sizes := np.bincount(at[is_open])), kind="stable")
        names = [places.names[place] for place in busiest[: np.count_nonzero(sizes)].tolist()]
        what = "sets off or changes" if known.is_free.all() else "starts, changes or ends a journey"
        (findings.warning if calls >= WORTH_A_WARNING * len(at) else findings.info)(
            "passengers.uncounted_stop",
            f"there is no count for {counted(len(names), 'stop')} or one of their platforms, with "
            f"{size_of(calls, len(at), 'call')}: {some_of(names)}. Nobody {what} there.",
            at=places.points[busiest[0]],
        )


def report_misses(
    journeys: Floats,
    on: CountedSide,
    off: CountedSide,
    known: Counted,
    offer: Offer,
    findings: Findings,
) -> None:
    for side, cells in ((on, known.on), (off, known.off)):
        fitted = side.fitted(journeys)
        misses, total = np.abs(fitted - side.targets), side.targets.sum()
        if (misses >= np.maximum(WORTH_A_WARNING * side.targets, 1.0)).any():
            worst = int(misses.argmax())
            (findings.warning if misses.sum() >= WORTH_A_WARNING * total else findings.info)(
                "passengers.poor_fit",
                f"the fitted journeys miss the counts by {size_of(misses.sum(), total, cells.noun)}"
                f". The most is {known.describe(worst, offer.places)}: {fitted[worst]:,.0f} for "
                f"{side.targets[worst]:,.0f}. More may be counted off than are on board, or a line "
                "may have another share than its trams' times give it.",
                known.row(worst),
            )


def report_fit(
    journeys: Floats,
    changes: Floats,
    on: CountedSide,
    known: Counted,
    day: WholeDay,
    findings: Findings,
) -> None:
    total = journeys.sum()
    sentences = {
        f"{total:,.0f} journeys are fitted to {on.targets.sum():,.0f} boardings.": True,
        "That is the share of the simulated lines and hours.": not day.is_simulated,
        "Counts do not tell who goes where, so short journeys are taken to be likelier.": True,
        f"By that rule, {journeys @ changes / (total or 1.0):.0%} change trams.": changes.any(),
        "Where no alightings are counted, they go to stops where many board.": known.is_free.any(),
        "A day's total is spread over its trams, with more for each in the busy hours.": (
            np.isnan(known.counts.starts).any()
        ),
    }
    findings.info("passengers.fitted", " ".join(text for text, holds in sentences.items() if holds))
