"""calibration.json: what a scenario was calibrated against, and how well it fitted."""

import hashlib
from collections.abc import Iterable

from pydantic import BaseModel, Field, ValidationError

from simcore.findings import Findings, counted

FITTED = ("halting.csv", "entry_delays.csv", "running.csv")
NOT_CALIBRATED = "The model is not calibrated against observed operation."


class CalibrationRecord(BaseModel):
    digest: str  # of the fitted tables
    days: int
    intervals: int
    fitted_intervals: int
    median_error: float | None  # of the intervals' mean running times, on data left out of the fit
    worst_gap: str | None = None  # on that data, in words
    doubts: dict[str, str] = Field(default_factory=dict)  # of every result, by their codes
    is_current: bool = True

    def __str__(self) -> str:
        if not self.is_current:
            return "The model was calibrated, but its fitted tables have been changed since."
        tested = "It has not been validated."
        if self.worst_gap:
            tested = f"On other data, its widest gap was that {self.worst_gap}."
        elif self.median_error is not None:
            tested = (
                f"On other data, running times were off by a median of {self.median_error:.1%}."
            )
        return (
            f"The model is calibrated against {counted(self.days, 'observed day')}, on "
            f"{self.fitted_intervals:,} of its {self.intervals:,} intervals. {tested}"
        )


def digest_of(tables: Iterable[bytes]) -> str:
    """A digest of the tables that ignores their line endings."""
    return hashlib.sha256(b"\0".join(b"\n".join(t.splitlines()) for t in tables)).hexdigest()


def read_calibration(
    content: bytes, tables: Iterable[bytes], findings: Findings
) -> CalibrationRecord | None:
    if not content:
        return None
    try:
        record = CalibrationRecord.model_validate_json(content)
    except ValidationError:
        findings.warning(
            "calibration.unreadable",
            "this is not a record that calibrating wrote, so the model counts as not calibrated.",
        )
        return None
    return record.model_copy(update={"is_current": record.digest == digest_of(tables)})
