"""What a run of a scenario costs, in room and in work."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

WITH_EACH_JOURNEY = 5  # the first replications; later ones keep only sums

_BYTES_PER_VISIT, _MOTION_BYTES_PER_VISIT, _BYTES_PER_SECTION = 16, 300, 32
_LOAD_BYTES_PER_VISIT, _BYTES_PER_PAIR, _BYTES_PER_JOURNEY = 20, 9, 3
# Each is about a second's work, so that runs take turns often.
_VISITS_PER_BATCH, _SECTION_SECONDS_PER_BATCH, _JOURNEYS_PER_BATCH = 200_000, 6_000_000, 1_000_000


@dataclass(frozen=True)
class RunSize:
    """The size of one replication."""

    visits: int = 0
    sections: int = 0
    road_seconds: int = 0
    journeys: int = 0
    places: int = 0  # that passengers travel between

    @staticmethod
    def of(facts: Mapping[str, Any] | None) -> "RunSize":
        """Reads it from a generation's facts. It is zero while there are none."""
        facts = facts or {}
        road, demand = facts.get("road"), facts.get("passengers")
        return RunSize(
            facts.get("visits", 0),
            *((road["sections"], road["to"] - road["from"]) if road else (0, 0)),
            *((demand["journeys"], demand["places"]) if demand else (0, 0)),
        )

    @property
    def bytes_each(self) -> int:
        per_visit = _BYTES_PER_VISIT + _LOAD_BYTES_PER_VISIT * bool(self.journeys)
        pairs = min(self.journeys, self.places**2)
        return (
            self.visits * per_visit + self.sections * _BYTES_PER_SECTION + pairs * _BYTES_PER_PAIR
        )

    def stored_bytes(self, replications: int) -> int:
        """About how many bytes the raw results take."""
        each_journey = self.journeys * _BYTES_PER_JOURNEY * min(replications, WITH_EACH_JOURNEY)
        return self.bytes_each * replications + self.visits * _MOTION_BYTES_PER_VISIT + each_journey

    @property
    def replications_per_batch(self) -> int:
        traffic = self.sections * self.road_seconds / _SECTION_SECONDS_PER_BATCH
        passengers = self.journeys / _JOURNEYS_PER_BATCH
        return int(1 / (self.visits / _VISITS_PER_BATCH + traffic + passengers))
