"""How the tram service of a variant differs from its base's, as plain data that can be stored."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import polars as pl
from pydantic import TypeAdapter

from simcore.charts.labels import LABELS
from simcore.findings import counted, in_a_row
from simcore.inputs.tables.rules import ALL
from simcore.kpis.calculator import STOP_KPIS
from simcore.kpis.estimates import Estimate
from simcore.kpis.like_for_like import Paired

Only: TypeAlias = Literal["new", "removed"]

OWN_LINE_KPIS = ("punctuality", "delay_mean", "prdm", "speed_kmh")
OWN_STOP_KPIS = ("punctuality", "delay_mean", "combined_wait")

_MOST_NAMED = 3
_MOST_PRINTED = 10
_TOTALS = {
    "lines": "Lines",
    "stops": "Stops served",
    "trips": "Trips",
    "calls": "Calls",
    "trip_km": "Length of all trips (km)",
    "track_km": "Track (km)",
    "most_at_once": "Most vehicles out at once",
}


@dataclass(frozen=True)
class Totals:
    lines: int
    stops: int
    trips: int
    calls: int
    trip_km: float
    track_km: float
    most_at_once: int


@dataclass(frozen=True)
class OwnLine:
    """A line that only one side has, with that side's figures."""

    line: str
    change: Only
    trips: int
    mean_metres: float
    mean_planned: float  # s
    simulated: Estimate | None
    kpis: dict[str, Estimate]

    def __str__(self) -> str:
        return _own_in_words(f"Line {self.line}", self, counted(self.trips, "trip"))


@dataclass(frozen=True)
class OwnStop:
    """A stop that only one side serves, with that side's figures. `title` tells platforms apart."""

    stop: str
    name: str
    title: str
    change: Only
    lines: list[str]
    calls: int
    kpis: dict[str, Estimate]

    def __str__(self) -> str:
        return _own_in_words(f"Stop {self.title}", self, counted(self.calls, "call"))


@dataclass(frozen=True)
class Way:
    from_stop: str  # by name
    to_stop: str
    metres: float
    planned: float  # s

    def __str__(self) -> str:
        return f"{self.from_stop} → {self.to_stop}"


@dataclass(frozen=True)
class ChangedWay:
    """A line's changed trips in one direction. They are `alike` if both have the same ends."""

    line: str
    trips: int
    is_alike: bool
    base: Way
    variant: Way
    simulated: Paired | None

    @property
    def title(self) -> str:
        return " becomes ".join(dict.fromkeys(map(str, (self.base, self.variant))))

    def lengths(self) -> tuple[str, str]:
        """Both lengths as text, and their difference."""
        return self._compared("metres", lambda m: f"{m / 1000:,.2f}\u00a0km", "m")

    def planned(self) -> tuple[str, str]:
        return self._compared("planned", LABELS["trip_time"].value, "s")

    def __str__(self) -> str:
        said = f"Line {self.line}, {self.title}: {self.lengths()[0]}, planned {self.planned()[0]}"
        if not (found := self.simulated):
            return f"{said}."
        times = (LABELS["trip_time"].value(mean) for mean, _ in (found.base, found.variant))
        return f"{said}, simulated {' → '.join(times)}."

    def _compared(self, name: str, shown: Callable[[float], str], unit: str) -> tuple[str, str]:
        values = [getattr(side, name) for side in (self.base, self.variant)]
        by = _signed(values[-1] - values[0])
        return (
            (" → ".join(map(shown, values)), f"{by}\u00a0{unit}") if by else (shown(values[0]), "")
        )


@dataclass(frozen=True)
class ServiceChanges:
    """The like-for-like figures are of what both sides run, by line or stop and then KPI."""

    edits: list[str]  # what makes the variant, in words
    base: Totals
    variant: Totals
    lines: list[OwnLine]
    stops: list[OwnStop]
    ways: list[ChangedWay]
    changed_trips: int
    planned_change: float  # s, the mean of those
    taken_off: dict[str, list[str]]  # by line, of the lines and stops that both sides have
    brought_to: dict[str, list[str]]
    lines_with_other_stops: list[str]
    lines_with_other_ways: list[str]
    stops_with_other_lines: list[str]
    like_for_like: dict[str, dict[str, Paired]]
    like_for_like_at_stops: dict[str, dict[str, Paired]]
    stop_names: dict[str, str] = field(default_factory=dict)  # of those with other lines
    has_other_prices: bool = False

    @staticmethod
    def from_dict(stored: Mapping[str, Any] | None) -> "ServiceChanges | None":
        return _ADAPTER.validate_python(stored) if stored else None

    def as_dict(self) -> dict[str, Any]:
        return dict(_ADAPTER.dump_python(self, mode="json"))

    @property
    def has_trams(self) -> bool:
        return bool(self.base.trips or self.variant.trips)

    @property
    def differs(self) -> bool:
        return self.base != self.variant or self.has_other_calls or bool(self.ways)

    @property
    def has_other_calls(self) -> bool:
        return bool(self.lines or self.stops or self.lines_with_other_stops)

    def is_unlike(self, kpi: str, line: str, stop: str) -> bool:
        """Whether the two sides' figures are of different calls, or a speed of different ways."""
        if kpi not in STOP_KPIS or ALL not in (line, stop):
            return False
        if stop != ALL:
            return kpi != "combined_wait" and stop in self.stops_with_other_lines
        other_ways = self.lines_with_other_ways if kpi == "speed_kmh" else []
        if line == ALL:
            return self.has_other_calls or bool(other_ways)
        return line in (*self.lines_with_other_stops, *other_ways)

    def shared(self, kpi: str, line: str, stop: str) -> Paired | None:
        found = (
            self.like_for_like.get(line) if stop == ALL else self.like_for_like_at_stops.get(stop)
        )
        return found.get(kpi) if found else None

    def totals(self, *, has_price: bool = False) -> list[tuple[str, str, str, str]]:
        """Each title, with both sides' figures and any difference, as text.

        A price has the vehicles that it takes, which without blocks are more than those on trips.
        """
        rows = []
        for name, title in _TOTALS.items():
            base, variant = getattr(self.base, name), getattr(self.variant, name)
            if has_price and name == "most_at_once":
                continue
            decimals = 2 if name == "track_km" else 0
            shown = (f"{each:,.{decimals}f}" for each in (base, variant))
            rows.append((title, next(shown), next(shown), _signed(variant - base, decimals)))
        return rows

    def in_words(self, *, has_price: bool = False) -> list[str]:
        """For a terminal: the totals that differ, the changed trips, and what only one side has."""
        totals = [
            f"{title}: {old} → {new}."
            for title, old, new, by in self.totals(has_price=has_price)
            if by
        ]
        ways = [str(way) for way in self.ways]
        own = [*map(str, self.lines), *map(str, self.stops)]
        return [*([" ".join(totals)] if totals else []), *_first_of(ways), *_first_of(own)]

    def deeds(self) -> str:
        """What the variant does to lines and stops, like "drops line 4, and adds 2 stops"."""
        done = [
            f"{verb} {what}"
            for verb, change in (("drops", "removed"), ("adds", "new"))
            if (what := self._named(change))
        ]
        for verb, to, calls in (
            ("takes", "off", self.taken_off),
            ("brings", "to", self.brought_to),
        ):
            if stops := {self.stop_names.get(s, s) for each in calls.values() for s in each}:
                done.append(f"{verb} {_lines_named([*calls])} {to} {counted(len(stops), 'stop')}")
        return ", and ".join(filter(None, [", ".join(done[:-1]), *done[-1:]]))

    def replanning(self) -> str:
        """Like "plans 40 trips to take 8 s less". Empty under a second."""
        if not (seconds := round(self.planned_change)):
            return ""
        trips = counted(self.changed_trips, "trip")
        return f"plans {trips} to take {abs(seconds):,} s {'less' if seconds < 0 else 'longer'}"

    def _named(self, change: str) -> str:
        lines = [each.line for each in self.lines if each.change == change]
        stops = [each for each in self.stops if each.change == change]
        if len(stops) == 1:
            named = f"the stop {stops[0].title}"
        elif len(names := {each.name for each in stops}) < len(stops):
            whose = stops[0].name if len(names) == 1 else counted(len(names), "stop")
            named = f"{len(stops)} platforms of {whose}"
        else:
            named = counted(len(stops), "stop") if stops else ""
        return " and ".join(filter(None, (named, _lines_named(lines))))


_ADAPTER = TypeAdapter(ServiceChanges)


def unmatched_rows(base: pl.DataFrame, variant: pl.DataFrame) -> pl.DataFrame:
    """The rows of unmatched.csv: those of each side's kpis.csv that the other has no call for."""
    return pl.concat(
        own.join(other, on=["line", "stop"], how="anti", maintain_order="left").select(
            pl.lit(change).alias("change"), pl.all()
        )
        for change, own, other in (("new", variant, base), ("removed", base, variant))
    )


def _own_in_words(title: str, own: OwnLine | OwnStop, amount: str) -> str:
    figures = (
        f" {LABELS[kpi].title} {LABELS[kpi].estimate(own.kpis[kpi])}."
        for kpi in ("punctuality", "delay_mean")
        if kpi in own.kpis
    )
    return f"{title} is {own.change}: {amount}.{''.join(figures)}"


def _first_of(sentences: list[str]) -> list[str]:
    rest = len(sentences) - _MOST_PRINTED
    return [*sentences[:_MOST_PRINTED], f"The report has {rest} more."] if rest > 1 else sentences


def _lines_named(lines: Sequence[str]) -> str:
    if len(lines) > _MOST_NAMED:
        return counted(len(lines), "line")
    if len(lines) > 1:
        return f"lines {in_a_row(lines)}"
    return f"line {lines[0]}" if lines else ""


def _signed(difference: float, decimals: int = 0) -> str:
    """Empty if it rounds to zero."""
    return f"{difference:+,.{decimals}f}".replace("-", "−") if round(difference, decimals) else ""
