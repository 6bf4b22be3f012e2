"""Who gains and who loses by a variant, as plain data that can be stored."""

import heapq
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import TypeAdapter

from simcore.arrays import Floats
from simcore.charts.labels import LABELS
from simcore.charts.verdicts import is_clear
from simcore.inputs.drawing import Point
from simcore.kpis.estimates import Estimate, as_estimate
from simcore.kpis.like_for_like import Paired
from simcore.kpis.passenger_hours import HOURS, STRANDED, Journey, PassengerHours

_JOURNEYS_LISTED = 10
_DECIMALS = 6


@dataclass(frozen=True)
class Demand:
    """One side's. `source` is that of a run's summary.json, or empty with no demand."""

    source: str
    passengers: float | None = None


@dataclass(frozen=True)
class Figures:
    """Of the passengers that both sides have. The hours are of those who arrive on both."""

    passengers: float
    passenger_hours: Paired
    stranded: Paired

    def of(self, kpi: str) -> Paired:
        return {HOURS: self.passenger_hours, STRANDED: self.stranded}[kpi]


@dataclass(frozen=True)
class Origin:
    stop: str  # by name
    point: Point
    figures: Figures


@dataclass(frozen=True)
class ChangedJourney:
    origin: str
    destination: str
    passengers: float
    base_seconds: float
    seconds: Estimate  # variant minus base, for each passenger

    @property
    def hours(self) -> float:
        return self.passengers * self.seconds[0] / 3600

    @property
    def times(self) -> str:
        both = (self.base_seconds, self.base_seconds + self.seconds[0])
        return " → ".join(map(LABELS["journey_time"].value, both))


@dataclass(frozen=True)
class Group:
    """The passengers of the journeys that clearly get quicker, or slower."""

    passengers: float = 0.0
    seconds: float = 0.0  # variant minus base, for each
    journeys: list[ChangedJourney] = field(default_factory=list)  # those with the most hours

    @staticmethod
    def of(journeys: list[Journey], names: list[str]) -> "Group":
        passengers = sum(each.passengers for each in journeys)
        seconds = sum(each.passengers * each.seconds for each in journeys) / (passengers or 1)
        most = heapq.nlargest(_JOURNEYS_LISTED, journeys, lambda j: abs(j.passengers * j.seconds))
        listed = [
            ChangedJourney(
                names[each.origin],
                names[each.destination],
                _rounded(each.passengers),
                _rounded(each.base_seconds),
                _estimate(each.seconds, each.half_width),
            )
            for each in most
        ]
        return Group(_rounded(passengers), _rounded(seconds), listed)

    @property
    def each(self) -> str:
        seconds = abs(self.seconds)
        return LABELS["journey_time" if seconds >= 90 else "passenger_wait"].value(seconds)


@dataclass(frozen=True)
class PassengerChanges:
    """All figures are for a day. There is no `network` if the sides share no passenger."""

    base: Demand
    variant: Demand
    network: Figures | None = None
    gain: Group = field(default_factory=Group)
    lose: Group = field(default_factory=Group)
    unchanged: float = 0.0  # the other passengers who arrive on both sides
    stops: list[Origin] = field(default_factory=list)

    @staticmethod
    def of(
        sources: tuple[str, str], hours: PassengerHours, *, is_exact: bool
    ) -> "PassengerChanges | None":
        """None if neither side has demand."""
        if not hours.count:
            base, variant = map(Demand, sources)
            return PassengerChanges(base, variant) if any(sources) else None
        base, variant = map(Demand, sources, hours.started.mean.tolist())
        *stops, network = map(_figures, hours.totals.mean, hours.totals.half_width)
        if not network.passengers:
            return PassengerChanges(base, variant)
        journeys, unchanged = hours.journeys(is_exact=is_exact)
        points = [(round(x, 2), round(y, 2)) for x, y in hours.points.tolist()]
        return PassengerChanges(
            base,
            variant,
            network,
            Group.of([each for each in journeys if each.seconds < 0], hours.names),
            Group.of([each for each in journeys if each.seconds > 0], hours.names),
            _rounded(unchanged),
            [each for each in map(Origin, hours.names, points, stops) if each.figures.passengers],
        )

    @staticmethod
    def from_dict(stored: Mapping[str, Any] | None) -> "PassengerChanges | None":
        return _ADAPTER.validate_python(stored) if stored else None

    def as_dict(self) -> dict[str, Any]:
        return dict(_ADAPTER.dump_python(self, mode="json"))

    @property
    def is_assumed(self) -> bool:
        return "assumed" in (self.base.source, self.variant.source)

    @property
    def has_other_demand(self) -> bool:
        shared = self.network.passengers if self.network else 0.0
        return any((side.passengers or 0.0) - shared >= 0.5 for side in (self.base, self.variant))

    def caveat(self) -> str:
        """What the answer has to say of whom it counts."""
        if not (self.base.source and self.variant.source):
            side = "base" if self.base.source else "variant"
            return f"Only the {side} has demand, so passengers are not compared."
        if not self.network:
            return "The two have no journey in common, so passengers are not compared."
        if not self.has_other_demand:
            return ""
        shared = f"{self.network.passengers:,.0f}"
        return f"The demand differs, so this is of the {shared} passengers that both have."

    def who(self) -> str:
        """Who gains and who loses, in words.

        Few replications make few journeys clear, which must not read as if few were touched.
        """
        groups = ("gain", self.gain), ("lose", self.lose)
        said = [(f"{g.passengers:,.0f}", f"{v} {g.each}") for v, g in groups if g.passengers >= 0.5]
        if not said:
            return "No one journey changes clearly." * self._is_mostly_unclear
        first = "{} passengers clearly {} on average".format(*said[0])
        counted = ", and ".join([first, *map(" ".join, said[1:])])
        if self.unchanged < 0.5:
            return f"{counted}."
        but = ", but most of the hours are theirs" * self._is_mostly_unclear
        return f"{counted}. For {self.unchanged:,.0f}, the change is small or unclear{but}."

    @property
    def _is_mostly_unclear(self) -> bool:
        """Whether the total is clear, and the clear journeys make up under half of it."""
        if not (self.network and is_clear(longer := self.network.passenger_hours.difference)):
            return False
        hours = sum(each.passengers * each.seconds for each in (self.gain, self.lose)) / 3600
        return hours / longer[0] < 0.5


_ADAPTER = TypeAdapter(PassengerChanges)


def _figures(means: Floats, half_widths: Floats) -> Figures:
    hours, stranded = (
        Paired(*map(_estimate, means[:, column], half_widths[:, column])) for column in (1, 2)
    )
    return Figures(_rounded(means[0, 0]), hours, stranded)


def _estimate(mean: float, half_width: float) -> Estimate:
    return as_estimate(_rounded(mean), _rounded(half_width))


def _rounded(value: float) -> float:
    return round(float(value), _DECIMALS) + 0.0  # a database has no negative zero
