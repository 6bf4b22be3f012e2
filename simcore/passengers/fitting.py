"""Fits journeys to counts of boardings and alightings, by iterative proportional fitting.

What is fitted is a window: the journeys of one pair whose first tram leaves in one hour. Its
passengers take the ways that they would choose, and so are counted at each tram that they board.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from simcore.arrays import Bools, Floats, Ints
from simcore.clock import HOUR
from simcore.findings import Findings
from simcore.groups import connected_groups
from simcore.inputs.demand.content import Counts
from simcore.passengers.assuming import appeal, nearest_pairs
from simcore.passengers.checks import report_left_out, size_of
from simcore.passengers.counted_visits import Cells, Counted, counted_visits
from simcore.passengers.fit_findings import (
    WORTH_A_WARNING,
    report_fit,
    report_misses,
    report_uncounted,
)
from simcore.passengers.flows import Flows
from simcore.passengers.guiding import Offer
from simcore.passengers.proportional import CountedSide, fit_journeys
from simcore.passengers.ways import LISTED_LEGS, Ways, Windows, ways_between
from simcore.passengers.whole_day import WholeDay

_PAIRS_WITH_CHANGES = 12_000  # the nearest; pairs that one tram connects are all taken
_MOST_CUTS, _COARSE = 150, 900.0  # with more different periods, windows go by quarter hours


class _Part(NamedTuple):
    flows: Floats  # a row each for the pair, the start, the end, the first guess and the changes
    on: csr_array  # by window and cell, how often each of its passengers is counted there
    off: csr_array
    links: Ints  # a cell of boardings and one of alightings that a ride joins, as one number


def fitted_flows(
    counts: Counts, offer: Offer, day: WholeDay, change_penalty: float, findings: Findings
) -> Flows:
    known = counted_visits(counts, offer.service, offer.places, day, findings)
    origins, destinations, metres = _pairs(offer)
    cuts, pull = _cuts(counts, offer), _attraction(known, offer)[destinations]
    parts = []
    for whole in ways_between(offer, origins, destinations):
        ways = whole.only(_is_plain(whole, offer, origins, destinations))
        guess = appeal(ways.seconds + change_penalty * (ways.legs - 1), metres[ways.pairs])
        guess *= day.busyness.weights(ways) * pull[ways.pairs]
        parts.append(_part(Windows(ways, cuts), guess, known, offer))
    if not parts:
        return Flows.none()
    pairs, starts, ends, guess, changes = np.concatenate([part.flows for part in parts], axis=1)
    shares = [csr_array(vstack(own)) for own in ([p.on for p in parts], [p.off for p in parts])]
    on, off = (
        _reachable(cells, own, known, offer, findings)
        for cells, own in zip((known.on, known.off), shares, strict=True)
    )
    met = on.targets.sum() / known.on.targets.sum() if known.on.targets.any() else 1.0
    report_left_out(1 - known.known_share * met, "boardings", findings)
    links = np.unique(np.concatenate([part.links for part in parts]))
    off = _balanced(on, off, links, findings)
    journeys = fit_journeys(guess, on, off, counts.stops)
    report_uncounted(known, offer, findings)
    report_misses(journeys, on, off, known, offer, findings)
    report_fit(journeys, changes, on, known, day, findings)
    own = pairs.astype(np.int64)
    flows = Flows(origins[own], destinations[own], starts, ends, journeys, np.zeros_like(own))
    return flows.only(journeys > 1e-6)


def _pairs(offer: Offer) -> tuple[Ints, Ints, Floats]:
    places, service = offer.places, offer.service
    is_wanted = np.zeros((len(places), len(places)), bool)
    is_wanted[nearest_pairs(offer, _PAIRS_WITH_CHANGES // len(places))[:2]] = True
    for run in np.split(places.of_platform[service.platform_of_call], service.first_calls[1:-1]):
        first, second = np.triu_indices(len(run), 1)
        is_wanted[run[first], run[second]] = True
    np.fill_diagonal(is_wanted, False)
    origins, destinations = np.nonzero(is_wanted)
    return (
        origins,
        destinations,
        np.hypot(*(places.points[origins] - places.points[destinations]).T),
    )


def _cuts(counts: Counts, offer: Offer) -> Floats:
    bounds = np.unique([counts.starts, counts.ends])
    bounds = bounds[~np.isnan(bounds)]
    bounds = bounds if len(bounds) <= _MOST_CUTS else np.round(bounds / _COARSE) * _COARSE
    return np.union1d(bounds, np.arange(offer.guide.opens, offer.service.arrivals.max(), HOUR))


def _attraction(known: Counted, offer: Offer) -> Floats:
    """Of each place as a destination: its boardings over the mean, or 1 where it has none."""
    cells = known.on.of_visit[:-1]
    visits = np.flatnonzero(cells >= 0)
    each = known.on.targets[cells[visits]] / np.bincount(cells[visits])[cells[visits]]
    at = offer.places.of_platform[offer.service.platform_of_visit[visits]]
    boardings = np.bincount(at, each, len(offer.places))
    usual = boardings.sum() / max(np.count_nonzero(boardings), 1)
    return np.where(boardings > 0, boardings / (usual or 1.0), 1.0)


def _is_plain(ways: Ways, offer: Offer, origins: Ints, destinations: Ints) -> Bools:
    """Whether a way has few changes, and no walk to another stop at its start or end."""
    at = offer.places.of_platform[offer.service.platform_of_visit]
    last = ways.alighted[np.arange(len(ways.legs)), np.minimum(ways.legs, LISTED_LEGS) - 1]
    is_direct = (at[ways.boarded[:, 0]] == origins[ways.pairs]) & (ways.legs <= LISTED_LEGS)
    return np.asarray(is_direct & (at[last] == destinations[ways.pairs]))


def _part(windows: Windows, guess: Floats, known: Counted, offer: Offer) -> _Part:
    """Only windows in which some way is counted from end to end can have passengers."""
    ways, size = windows.ways, len(known.on.targets)
    owners, legs = np.nonzero(ways.boarded >= 0)
    boarded, alighted = ways.boarded[owners, legs], ways.alighted[owners, legs]
    on = known.on.of_visit[boarded]
    off = known.alighting_cells(offer.service.departures[boarded], alighted)
    is_lost = (on < 0) | ((off < 0) & ~known.is_free[alighted])
    guesses = windows.sums(guess * (np.bincount(owners, is_lost, len(guess)) == 0))
    lengths = ways.ends - ways.starts
    shares = lengths / windows.sums(lengths)[windows.of_way]
    changes = windows.sums(shares * (ways.legs > 1))
    is_kept, rows = guesses > 0, windows.of_way[owners]

    def matrix(cells: Ints) -> csr_array:
        used = is_kept[rows] & (cells >= 0)
        places = (np.cumsum(is_kept) - 1)[rows[used]].astype(np.int32), cells[used].astype(np.int32)
        return csr_array((shares[owners[used]], places), shape=(int(is_kept.sum()), size))

    flows = np.array([windows.pairs, windows.starts, windows.ends, guesses, changes])[:, is_kept]
    links = np.unique((on * size + off)[is_kept[rows] & (on >= 0) & (off >= 0)])
    return _Part(flows, matrix(on), matrix(off), links)


def _reachable(
    cells: Cells, shares: csr_array, known: Counted, offer: Offer, findings: Findings
) -> CountedSide:
    lost = np.where(shares.sum(axis=0) > 0, 0.0, cells.targets)
    if lost.sum() >= 0.5:
        worst, total = int(lost.argmax()), cells.targets.sum()
        way = "leaves for" if cells is known.on else "comes from"
        (findings.warning if lost.sum() >= WORTH_A_WARNING / 4 * total else findings.info)(
            "passengers.impossible_count",
            f"{size_of(lost.sum(), total, cells.noun)} cannot be met, and are left out. The most, "
            f"{lost[worst]:,.0f}, are {known.describe(worst, offer.places)}, where no tram that "
            f"passengers would take {way} a counted stop.",
            known.row(worst),
        )
    return CountedSide(shares, cells.targets - lost)


def _balanced(on: CountedSide, off: CountedSide, links: Ints, findings: Findings) -> CountedSide:
    """Scales the alightings to the boardings, in each set of counts that rides join."""
    size = len(on.targets)
    groups = connected_groups(2 * size, np.column_stack([links // size, size + links % size]))
    boardings, alightings = (
        np.bincount(own, side.targets, 2 * size)
        for own, side in ((groups[:size], on), (groups[size:], off))
    )
    is_counted = alightings > 0
    factors = np.divide(boardings, alightings, out=np.zeros(2 * size), where=is_counted)
    gap, total = np.abs(boardings - alightings)[is_counted].sum(), boardings[is_counted].sum()
    if gap >= 0.5:
        low, high = (f"{f(factors[is_counted]) - 1:+.1%}" for f in (np.min, np.max))
        how = f"by {low}" if low == high else f"by {low} to {high}, for each line or period apart"
        (findings.warning if gap >= WORTH_A_WARNING * total else findings.info)(
            "passengers.unbalanced",
            f"the {total:,.0f} boardings and {alightings.sum():,.0f} alightings that trams can "
            f"meet do not balance: they are {size_of(gap, total, 'passenger')} apart. The "
            f"boardings are kept, and the alightings are scaled {how}.",
        )
    has_say = is_counted[groups[size:]]  # noughts alone would keep everybody on board
    return CountedSide(
        csr_array(off.shares.multiply(has_say)), off.targets * factors[groups[size:]]
    )
