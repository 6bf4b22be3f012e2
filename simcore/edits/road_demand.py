"""The edit of how many vehicles enter the roads."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from simcore.clock import DAY
from simcore.edits.edit import (
    Clock,
    EditError,
    Stage,
    clock,
    from_until,
    naming,
    percent_more,
    require_period,
)
from simcore.edits.roads import RoadEdit
from simcore.findings import quoted
from simcore.inputs.roads.content import Demand, Roads
from simcore.inputs.tables.periods import DayParts, bounds_of, periods_at
from simcore.inputs.tables.rules import ALL


class RoadDemand(RoadEdit):
    title: ClassVar[str] = "Road traffic"
    stage: ClassVar[Stage] = "operations"
    kind: Literal["road_demand"] = "road_demand"
    road: str = naming("entry_road", "Traffic that enters on", default=ALL)
    percent: float = percent_more()
    start: Clock | None = clock("from", "Only from")
    end: Clock | None = clock("to", "And before")

    @model_validator(mode="after")
    def _ends_after_start(self) -> Self:
        require_period(self.start, self.end)
        return self

    def describe(self, stop_names: Mapping[str, str]) -> str:
        where = "" if self.road == ALL else f" enters on {self.road}"
        amount = f"{abs(self.percent):g}% {'less' if self.percent < 0 else 'more'}"
        return f"{amount} road traffic{where}{from_until(self.start, self.end)}"

    def changed(self, roads: Roads, chosen: set[str]) -> Roads:
        demand: list[Demand] = []
        is_met = False
        for each in roads.demand:
            parts = list(self._parts(each)) if each.from_section in chosen else []
            if not any(is_within for _, is_within in parts):
                demand.append(each)
                continue
            is_met, rate = True, each.rate * (1 + self.percent / 100)
            demand += (
                replace(each, period=period, rate=rate if is_within else each.rate)
                for period, is_within in parts
            )
        if not is_met:
            where = "the roads" if self.road == ALL else f"on {quoted(self.road)}"
            when = from_until(self.start, self.end)
            raise EditError(f"no traffic enters {where}{when}. Choose another road or time.")
        return replace(roads, demand=tuple(demand)) if self.percent else roads

    def _parts(self, demand: Demand) -> Iterator[tuple[str, bool]]:
        """Its period, cut at the edit's times, and whether each part lies within those."""
        start = self.start or 0.0
        length = DAY - start % DAY if self.end is None else self.end - start
        if length >= DAY:
            yield demand.period, True
            return
        own = bounds_of(demand.period) if demand.period else ()
        parts = DayParts([start, start + length, *own])
        for period, time in zip(parts.names, parts.starts, strict=True):
            if not demand.period or periods_at([demand.period], time):
                yield period, (time - start) % DAY < length
