"""Lays the flows out as the engine draws from them: whole passengers, by origin and time."""

import math

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats, Ints
from simcore.compiling.kernels import entry_point
from simcore.model.passenger_layout import Batch, Origin
from simcore.model.records import Records, records
from simcore.model.visits import key_of
from simcore.passengers.flows import GOLDEN, Flows, repeated
from simcore.passengers.places import Places

_APART = 1 << 24  # s, between the origins in one sorted list of times
_RESOLUTIONS = (1, 60, 900)  # s; a table with very many different periods gets a coarser one
_MOST_CELLS = 10_000_000  # of a batch and a destination


def batches_of(
    flows: Flows, places: Places
) -> tuple[Records[Origin], Records[Batch], NDArray[np.int16]]:
    """Also gives each journey's destination. A batch lasts while the same rows hold."""
    cuts, firsts, lasts = _cut(flows)
    rows, ranks = repeated(lasts - firsts)
    batch = firsts[rows] + ranks
    amounts = (flows.counts / (cuts[lasts] - cuts[firsts]))[rows] * (cuts[batch + 1] - cuts[batch])
    cells, merged = np.unique(batch * len(places) + flows.destinations[rows], return_inverse=True)
    batch, destinations = np.divmod(cells, len(places))
    amounts = np.bincount(merged, amounts).astype(float)

    totals = np.append(0.0, np.bincount(batch, amounts, len(cuts)).cumsum())
    journeys, wholes = np.floor(totals + 0.5).astype(np.int64), np.zeros_like(cells)
    keys, counts = np.array([key_of(name) for name in places.names]), np.diff(journeys)
    pairs = cuts[batch] // _APART * len(places) + destinations
    first_cells = np.searchsorted(batch, np.arange(len(cuts) + 1))
    _round(first_cells, counts, pairs, amounts, _first_remainders(keys), wholes)

    used = np.flatnonzero(counts)
    batches = records(
        Batch,
        len(used),
        start=cuts[used] % _APART,
        end=cuts[used + 1] % _APART,
        first_journey=journeys[used],
        count=counts[used],
        stride=[*map(_stride, counts[used].tolist())],
    )
    starting, first_batches = np.unique(cuts[used] // _APART, return_index=True)
    origins = records(
        Origin,
        len(starting),
        key=keys[starting],
        place=starting,
        first_batch=first_batches,
        end_batch=np.append(first_batches, len(used))[1:],
    )
    return origins, batches, np.repeat(destinations, wholes).astype(np.int16)


def _cut(flows: Flows) -> tuple[Ints, Ints, Ints]:
    """The times at which any row of an origin starts or ends, and each row's two among them."""
    for step in _RESOLUTIONS:
        starts = np.rint(np.maximum(flows.starts, 0) / step).astype(np.int64) * step
        ends = np.maximum(np.rint(flows.ends / step).astype(np.int64) * step, starts + step)
        keys = np.array([starts, ends]) + flows.origins * _APART
        cuts, places = np.unique(keys, return_inverse=True)
        firsts, lasts = places.reshape(2, -1)
        if (lasts - firsts).sum() <= _MOST_CELLS:
            break
    return cuts, firsts, lasts


def _first_remainders(keys: Ints) -> Floats:
    """By pair of places. They are scattered, or no pair with under half a journey would get one."""
    return np.asarray((np.outer(keys % 65521 + 1, keys % 65519 + 1) * GOLDEN % 1 - 0.5).ravel())


@entry_point
def _round(
    first_cells: Ints, counts: Ints, pairs: Ints, amounts: Floats, owed: Floats, wholes: Ints
) -> None:
    """Gives out each batch's count. What a pair of places is still `owed` goes on to its next."""
    for batch in range(len(counts)):
        first, end, left = first_cells[batch], first_cells[batch + 1], counts[batch]
        for cell in range(first, end):
            wholes[cell] = min(max(int(owed[pairs[cell]] + amounts[cell]), 0), left)
            owed[pairs[cell]] += amounts[cell] - wholes[cell]
            left -= wholes[cell]
        for _ in range(left):
            neediest = first
            for cell in range(first, end):
                neediest = cell if owed[pairs[cell]] > owed[pairs[neediest]] else neediest
            wholes[neediest] += 1
            owed[pairs[neediest]] -= 1.0


def _stride(count: int) -> int:
    """Steps of this size meet each of so many once, and spread any run of them evenly."""
    stride = round(GOLDEN * count)
    while math.gcd(stride, count) > 1:
        stride += 1
    return stride
