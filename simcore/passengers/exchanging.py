"""How long boarding and alighting take, and how much of that a halting time already holds."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import polars as pl

from simcore.arrays import Floats
from simcore.clock import HOUR
from simcore.compiling.kernels import kernel
from simcore.passengers.service import Service

Number = TypeVar("Number", float, Floats)

_LEVELS = (["stop", "line", "hour"], ["stop", "hour"], ["stop"], ["hour"])


@kernel
def crowded(seconds: Number, load: Number, seats: Number, capacity: Number) -> Number:
    """Passengers take longer to pass those who stand: twice as long in a full tram."""
    standing = np.minimum(np.maximum(load - seats, 0.0) / np.maximum(capacity - seats, 1.0), 1.0)
    return seconds * (1.0 + standing * standing)  # type: ignore[no-any-return]


@dataclass(frozen=True)
class UsualExchanges:
    """The seconds of boarding and alighting at each visit of the scenario without its edits."""

    service: Service
    seconds: Floats

    def at(self, service: Service) -> Floats:
        """For each visit, the mean of its stop, line and hour, or of the nearest that is known."""
        known = _visits(self.service).with_columns(seconds=self.seconds)
        known = known.filter(~(self.service.is_first | self.service.is_last))
        found = _visits(service)
        for number, keys in enumerate(_LEVELS):
            means = known.group_by(keys).agg(pl.col("seconds").mean().alias(f"mean {number}"))
            found = found.join(means, keys, "left", maintain_order="left")
        return found.select(pl.coalesce("^mean .*$", 0.0)).to_series().to_numpy().round(3)


def _visits(service: Service) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "stop": pl.Series(service.stop_of_call).gather(service.calls),
            "line": pl.Series(service.line_of_call).gather(service.calls),
            "hour": service.departures // HOUR,
        }
    )
