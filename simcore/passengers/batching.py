"""Lays the flows out as the engine draws from them: whole passengers, by origin and time."""

import numpy as np

from simcore.arrays import Ints
from simcore.model.passenger_layout import Batch, Choice, Origin
from simcore.model.records import Records, records
from simcore.model.visits import key_of
from simcore.passengers.flows import Flows, repeated
from simcore.passengers.places import Places

_APART = 1 << 24  # s, between the origins in one sorted list of times
_RESOLUTIONS = (1, 60, 900)  # s; a table with very many different periods gets a coarser one
_MOST_CHOICES = 10_000_000


def batches_of(
    flows: Flows, places: Places
) -> tuple[Records[Origin], Records[Batch], Records[Choice]]:
    """A batch lasts while the same rows hold. What rounding leaves goes on to the next."""
    cuts, firsts, lasts = _cut(flows)
    rows, ranks = repeated(lasts - firsts)
    batch = firsts[rows] + ranks
    amounts = (flows.counts / (cuts[lasts] - cuts[firsts]))[rows] * (cuts[batch + 1] - cuts[batch])
    keys, merged = np.unique(batch * len(places) + flows.destinations[rows], return_inverse=True)
    (batch, destinations), amounts = np.divmod(keys, len(places)), np.bincount(merged, amounts)

    totals = np.bincount(batch, amounts, len(cuts))
    before = np.cumsum(totals) - totals
    shares = (np.cumsum(amounts) - before[batch]) / np.maximum(totals[batch], 1e-300)
    journeys = np.floor(np.append(before, totals.sum()) + 0.5).astype(np.int64)
    used = np.flatnonzero(np.diff(journeys) > 0)
    batches = records(
        Batch,
        len(used),
        start=cuts[used] % _APART,
        end=cuts[used + 1] % _APART,
        first_journey=journeys[used],
        count=np.diff(journeys)[used],
        first_choice=np.searchsorted(batch, used),
        end_choice=np.searchsorted(batch, used, "right"),
    )
    starting, first_batches = np.unique(cuts[used] // _APART, return_index=True)
    origins = records(
        Origin,
        len(starting),
        key=[key_of(places.names[place]) for place in starting.tolist()],
        place=starting,
        first_batch=first_batches,
        end_batch=np.append(first_batches, len(used))[1:],
    )
    return origins, batches, records(Choice, len(keys), share=shares, destination=destinations)


def _cut(flows: Flows) -> tuple[Ints, Ints, Ints]:
    """The times at which any row of an origin starts or ends, and each row's two among them."""
    for step in _RESOLUTIONS:
        starts = np.rint(np.maximum(flows.starts, 0) / step).astype(np.int64) * step
        ends = np.maximum(np.rint(flows.ends / step).astype(np.int64) * step, starts + step)
        keys = np.array([starts, ends]) + flows.origins * _APART
        cuts, places = np.unique(keys, return_inverse=True)
        firsts, lasts = places.reshape(2, -1)
        if (lasts - firsts).sum() <= _MOST_CHOICES:
            break
    return cuts, firsts, lasts
