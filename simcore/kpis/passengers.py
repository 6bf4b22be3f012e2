"""The KPIs of passengers. A journey counts at the visit where it first boards."""

from dataclasses import asdict, astuple, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats
from simcore.engine.state import Use
from simcore.kpis.grouped import ratio
from simcore.kpis.operation import Operation
from simcore.model.records import Rough, Small, as_array, records

PASSENGER_KPIS = (
    "passenger_wait",
    "journey_time",
    "passenger_delay",
    "load",
    "crowding",
    "denied",
    "missed_transfers",
)

_FEWEST_CHANGES = 10  # in a day; on a single line, one strayed passenger would make it 100%


class Load(Use):
    """A visit's passengers, with sums over the journeys that begin there and reach their end."""

    journeys: Small
    wait: Rough
    time: Rough
    delay: Rough


@dataclass(frozen=True)
class Headcount:
    """Of one replication, or summed over several."""

    started: int = 0
    arrived: int = 0
    stranded: int = 0

    @staticmethod
    def of(journeys: NDArray[Any]) -> "Headcount":
        stranded = int(np.isnan(journeys["time"]).sum())
        return Headcount(len(journeys), len(journeys) - stranded, stranded)

    def __add__(self, other: "Headcount") -> "Headcount":
        return Headcount(*map(sum, zip(astuple(self), astuple(other), strict=True)))

    def summary(self, source: str) -> dict[str, object]:
        return {"demand": source, **asdict(self)}


def loads_of(uses: NDArray[Any], journeys: NDArray[Any]) -> NDArray[Any]:
    visits = np.where(np.isnan(journeys["time"]), -1, journeys["first_visit"]) + 1
    sums = {
        n: np.bincount(visits, journeys[n], len(uses) + 1)[1:] for n in ("wait", "time", "delay")
    }
    counts = np.bincount(visits, minlength=len(uses) + 1)[1:]
    own = {name: uses[name] for name in uses.dtype.names or ()}
    return as_array(records(Load, len(uses), **own, journeys=counts, **sums))


def fractions(day: Operation) -> dict[str, tuple[Floats, Floats]]:
    """For each KPI, what is summed over visits above the line and below it."""
    loads = day.loads
    assert loads is not None
    riding, standing = _riding_times(day), np.maximum(loads["load"] - loads["seats"], 0)
    changes = loads["planned_changes"]
    return {
        "passenger_wait": (loads["wait"], loads["journeys"]),
        "journey_time": (loads["time"], loads["journeys"]),
        "passenger_delay": (loads["delay"], loads["journeys"]),
        "load": (loads["load"], (~np.isnan(day.arrivals) & ~day.schedule.is_last).astype(float)),
        "crowding": (standing * riding, loads["load"] * riding),
        "denied": (loads["refused"], loads["refused"] + loads["boarded"]),
        "missed_transfers": (changes - loads["made_changes"], changes),
    }


def quotient(kpi: str, above: Floats, below: Floats) -> Floats:
    """The KPI from the sums of its `fractions`."""
    return ratio(above, below * (kpi != "missed_transfers" or below >= _FEWEST_CHANGES))


def _riding_times(day: Operation) -> Floats:
    """From leaving each visit until leaving the next that was made, or reaching the last."""
    times = np.where(day.schedule.is_last, day.arrivals, day.departures)
    made, seconds = np.flatnonzero(~np.isnan(times)), np.zeros(len(times))
    seconds[made[:-1]] = np.diff(times[made]) * (np.diff(day.schedule.trips[made]) == 0)
    return seconds
