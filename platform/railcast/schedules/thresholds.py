"""What a timetable has to reach, and whether it did."""

from collections.abc import Sequence
from typing import Literal, Self

from django.core import exceptions
from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError, model_validator

from simcore.charts.labels import LABELS, Label
from simcore.inputs.tables.rules import ALL
from simcore.kpis.calculator import KPIS
from simcore.kpis.estimates import Estimate
from simcore.kpis.passenger_hours import STRANDED
from simcore.kpis.traffic import ROAD_KPIS
from simcore.results.changes import OF_PASSENGERS

MOST_THRESHOLDS = 30

_ON_DEMAND = {"": "The scenario has no demand.", "assumed": "The demand is assumed."}


class Threshold(BaseModel):
    """`value` is in the unit of kpis.csv, so a share runs from 0 to 1."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    kpi: str
    line: str = ALL
    bound: Literal["at_least", "at_most"]
    value: float

    @model_validator(mode="after")
    def _is_known(self) -> Self:
        if self.kpi not in (known := (*KPIS, STRANDED, *ROAD_KPIS)):
            raise ValueError(f"kpi should be one of: {', '.join(known)}")
        if self.kpi in ROAD_KPIS and self.line != ALL:
            raise ValueError(f"{self.kpi} is of all roads, and takes no line")
        if self.kpi == STRANDED and self.line != ALL:
            raise ValueError(f"{self.kpi} is of the whole network, and takes no line")
        if self.label.unit == "%" and self.kpi != "prdm" and not 0 <= self.value <= 1:
            raise ValueError(f"{self.kpi} is a share, from 0 to 1 or 0% to 100%")
        return self

    @property
    def label(self) -> Label:
        return LABELS[self.kpi]

    @property
    def subject(self) -> str:
        return self.label.title + ("" if self.line == ALL else f", line {self.line}")

    @property
    def demand(self) -> str:
        label = self.label
        form = ",.12g" if label.is_total else "g"
        exact = f"{self.value * label.scale:{form}}{label.suffix}"
        shown = label.value(self.value) if label.in_minutes and self.value >= 0 else exact
        return f"{self.bound.replace('_', ' ')} {shown}"


class Check(BaseModel):
    """A threshold against a KPI's mean. A KPI with no value, as of a removed line, fails."""

    threshold: Threshold
    found: Estimate | None
    before: Estimate | None  # at the last assessment
    is_met: bool
    remark: str = ""  # for a KPI of passengers, if the demand is missing or assumed

    @staticmethod
    def of(
        threshold: Threshold,
        found: Estimate | None,
        before: Estimate | None,
        *,
        demand: str = "",
    ) -> "Check":
        """`demand` is its source, as in the run's summary.json."""
        sign = 1 if threshold.bound == "at_least" else -1
        is_met = found is not None and sign * found[0] >= sign * threshold.value
        remark = _ON_DEMAND.get(demand, "") if threshold.kpi in OF_PASSENGERS else ""
        return Check(threshold=threshold, found=found, before=before, is_met=is_met, remark=remark)

    @property
    def is_close(self) -> bool:
        """Whether the threshold lies inside the interval, so that chance may have decided."""
        mean, half_width = self.found or (0.0, None)
        return abs(mean - self.threshold.value) < (half_width or 0.0)

    def __str__(self) -> str:
        label = self.threshold.label
        found = label.estimate(self.found) if self.found else "no value"
        before = f" It was {label.estimate(self.before)}." if self.before else ""
        said = f"{self.threshold.subject}: {found}, and should be {self.threshold.demand}.{before}"
        return f"{said} {self.remark}".strip()


def checks_of(thresholds: Sequence[Threshold], checks: Sequence[Check]) -> list[Check | None]:
    """For each threshold its check, or None if it was set after these were made."""
    return [next((c for c in checks if c.threshold == each), None) for each in thresholds]


THRESHOLDS, CHECKS = TypeAdapter(list[Threshold]), TypeAdapter(list[Check])


def validate_thresholds(stored: object) -> None:
    try:
        count = len(THRESHOLDS.validate_python(stored))
    except ValidationError as error:
        raise exceptions.ValidationError(error.errors()[0]["msg"]) from None
    if count > MOST_THRESHOLDS:
        raise exceptions.ValidationError(f"Give at most {MOST_THRESHOLDS} thresholds.")
