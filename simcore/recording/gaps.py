"""Times of which a recording has no messages."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, tzinfo

import polars as pl


@dataclass(frozen=True)
class Gap:
    start: datetime
    end: datetime
    reason: str  # a sentence

    @property
    def seconds(self) -> float:
        return self.end.timestamp() - self.start.timestamp()

    def is_continued_by(self, later: "Gap") -> bool:
        return later.start <= self.end and later.reason == self.reason

    def row(self, zone: tzinfo | None) -> dict[str, str]:
        start, end = (t.astimezone(zone).isoformat("T", "seconds") for t in (self.start, self.end))
        return {"from": start, "to": end, "reason": self.reason}


def gaps_csv(gaps: Iterable[Gap], zone: tzinfo | None) -> bytes:
    columns = dict.fromkeys(("from", "to", "reason"), pl.String)
    return pl.DataFrame([gap.row(zone) for gap in gaps], columns).write_csv().encode()


def recorded_share(gaps: Iterable[Gap], start: datetime, end: datetime) -> float:
    """The share of the time from `start` to `end` that lies outside the gaps."""
    whole = end.timestamp() - start.timestamp()
    return max(1 - sum(gap.seconds for gap in gaps) / whole, 0.0) if whole > 0 else 0.0
