"""Adds the passengers and the connections to a model."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from simcore.model.passenger_layout import Carrier, Guide
from simcore.model.records import Records, records_from
from simcore.operations.movements import Movement
from simcore.passengers.spells import Spell


def carriers_of(movements: Sequence[Movement], first_visits: Sequence[int]) -> Records[Carrier]:
    """Passengers stay on board where a trip turns back, and get off where it is turned short."""
    numbers = {movement: number for number, movement in enumerate(movements)}
    cabins, lasts = [], dict[int, int]()
    for movement in movements:
        first, stint = movement, movement.stint
        while first.previous and first.previous.stint.number == stint.number:
            first = first.previous
        cabins.append(cabin := numbers[first])
        lasts[cabin] = max(lasts.get(cabin, 0), first_visits[stint.number] + stint.path.visits[-1])
    vehicles = (movement.stint.vehicle for movement in movements)
    return records_from(
        Carrier,
        (
            {"cabin": cabin, "last_visit": lasts[cabin], "capacity": v.places, "seats": v.seated}
            for cabin, v in zip(cabins, vehicles, strict=True)
        ),
    )


def periods_by_minute(guide: Guide, spells: Sequence[Spell]) -> NDArray[np.int16]:
    end = max(
        [guide.usual_periods * guide.period, *(spell.end + 60 - guide.opens for spell in spells)]
    )
    seconds = np.arange(0, end, 60)
    periods = np.minimum(seconds // guide.period, guide.usual_periods - 1).astype(np.int16)
    for number, spell in enumerate(spells, guide.usual_periods):
        periods[(spell.start <= guide.opens + seconds) & (guide.opens + seconds < spell.end)] = (
            number
        )
    return periods
