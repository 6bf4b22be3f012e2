"""What a run of a scenario costs, in room and in work."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

_BYTES_PER_VISIT, _MOTION_BYTES_PER_VISIT, _BYTES_PER_SECTION = 15, 300, 32
# Each is about a second's work, so that runs take turns often.
_VISITS_PER_BATCH, _SECTION_SECONDS_PER_BATCH = 200_000, 6_000_000


@dataclass(frozen=True)
class RunSize:
    """The size of one replication."""

    visits: int = 0
    sections: int = 0
    road_seconds: int = 0

    @staticmethod
    def of(facts: Mapping[str, Any] | None) -> "RunSize":
        """Reads it from a generation's facts. It is zero while there are none."""
        visits, road = (facts or {}).get("visits", 0), (facts or {}).get("road")
        if not road:
            return RunSize(visits)
        return RunSize(visits, road["sections"], road["to"] - road["from"])

    @property
    def bytes_each(self) -> int:
        return self.visits * _BYTES_PER_VISIT + self.sections * _BYTES_PER_SECTION

    def stored_bytes(self, replications: int) -> int:
        """About how many bytes the raw results take."""
        return self.bytes_each * replications + self.visits * _MOTION_BYTES_PER_VISIT

    @property
    def replications_per_batch(self) -> int:
        traffic = self.sections * self.road_seconds / _SECTION_SECONDS_PER_BATCH
        return int(1 / (self.visits / _VISITS_PER_BATCH + traffic))
