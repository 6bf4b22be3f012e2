"""A comparison's passengers by the stop where they start: for its map, its table and its CSV."""

from typing import NamedTuple

import polars as pl

from simcore.atlas.outline import Outline
from simcore.charts.figure import Json
from simcore.charts.labels import LABELS
from simcore.charts.verdicts import origin_map
from simcore.kpis.estimates import bounded
from simcore.kpis.passenger_hours import HOURS, STRANDED
from simcore.results.changes import Changes
from simcore.results.kpi_change import Change
from simcore.results.passenger_changes import Origin

GAINS_FILE = "passenger_gains.csv"

_STOPS_LISTED = 8  # of those that gain, and of those that lose
_COLUMNS = {
    "stop": pl.String,
    "passengers": pl.Float64,
    **{
        f"{name}{part}": pl.Float64
        for name in ("hours_won", "more_stranded")
        for part in ("", "_low", "_high")
    },
    "verdict": pl.String,
}


class StopGain(NamedTuple):
    origin: Origin
    hours: Change
    stranded: Change

    @property
    def seconds_each(self) -> float | None:
        """Variant minus base, for each who arrives on both sides. None if nobody does."""
        most = max(self.stranded.base[0], self.stranded.variant[0])
        arrived = self.origin.figures.passengers - most
        return self.hours.difference[0] * 3600 / arrived if arrived >= 0.5 else None

    @property
    def is_clear(self) -> bool:
        return any(each.verdict != "no clear change" for each in (self.hours, self.stranded))


def gains_by_stop(changes: Changes) -> list[StopGain]:
    """From the greatest gain to the greatest loss."""
    origins = changes.passengers.stops if changes.passengers else []
    gains = (
        StopGain(each, *(changes.of_journeys(kpi, each.figures) for kpi in (HOURS, STRANDED)))
        for each in origins
    )
    return sorted(gains, key=lambda gain: gain.hours.rank)


def greatest_gains(changes: Changes) -> tuple[list[StopGain], list[StopGain]]:
    """The stops that clearly gain most, and those that lose most. The greatest come first."""
    clear = [gain for gain in gains_by_stop(changes) if gain.is_clear]
    winners = [gain for gain in clear if gain.hours.rank[1] < 0]
    return winners[:_STOPS_LISTED], clear[len(winners) :][::-1][:_STOPS_LISTED]


def gains_frame(changes: Changes) -> pl.DataFrame | None:
    """The rows of passenger_gains.csv, if the sides share passengers."""
    rows = [
        (
            origin.stop,
            origin.figures.passengers,
            *bounded((0.0 - hours.difference[0], hours.difference[1])),
            *bounded(stranded.difference),
            hours.verdict,
        )
        for origin, hours, stranded in gains_by_stop(changes)
    ]
    return pl.DataFrame(rows, _COLUMNS, orient="row") if rows else None


def comparison_map(changes: Changes, outline: Outline, kpi: str, more: list[Json]) -> Json:
    """Of any KPI. Passenger hours go by the stop as passengers know it, not by platform."""
    if kpi != HOURS:
        return changes.map(outline, kpi, more)
    gains = gains_by_stop(changes)
    judged = {gain.origin.stop: (gain.hours.difference, gain.hours.verdict) for gain in gains}
    stranded = {
        gain.origin.stop: gain.stranded.difference
        for gain in gains
        if gain.stranded.verdict == "worse"
    }
    points = {gain.origin.stop: gain.origin.point for gain in gains}
    return origin_map(outline, LABELS[HOURS], judged, points, stranded, more)
