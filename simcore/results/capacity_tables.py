"""A survey of capacity as the rows of its files, and of its summary."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl

from simcore.capacity.remedies import Remedy
from simcore.capacity.surveying import REMEDIED, CapacitySurvey, PlaceCapacity
from simcore.kpis.estimates import Estimate, bounded

Row = dict[str, Any]

_SUMMARISED = 2 * REMEDIED  # places
_LEAST_GAIN = 0.02  # of a capacity, which a saturation of finite length cannot tell from none
_PLACES = {"kind": str, "name": str, "x": float, "y": float, "peak_hour": int, "trams": int}
_PLACES |= dict.fromkeys(("occupancy", "queue", "capacity", "ci_low", "ci_high"), float)
_REMEDIES = {"number": int, "kind": str, "name": str, "remedy": str, "title": str}
_REMEDIES |= dict.fromkeys(("capacity", "gain", "ci_low", "ci_high", "punctuality_gain"), float)
_STEPS = {"more_service": float, "more_trips": int}
_STEPS |= dict.fromkeys(("punctuality", "ci_low", "ci_high"), float)


class CapacityTables:
    def __init__(self, survey: CapacitySurvey, *, varies: bool) -> None:
        self.survey, self.varies = survey, varies
        self.tried = [(p, r) for p in (*survey.places, *survey.termini) for r in p.remedies]

    def places(self) -> pl.DataFrame:
        places = (*self.survey.places, *self.survey.termini)
        return _frame([*map(self._place, places)], _PLACES)

    def remedies(self) -> pl.DataFrame:
        return _frame([*self._remedies()], _REMEDIES)

    def headroom(self) -> pl.DataFrame:
        rows = [
            {"more_service": round(step.share, 4), "more_trips": step.trips}
            | self._bounded("punctuality", step.punctuality, 4)
            for step in self.survey.headroom.steps
        ]
        return _frame(rows, _STEPS)

    def summary(self) -> Row:
        survey = self.survey
        return {
            "places": len(survey.places) + len(survey.termini),
            "worst": [
                self._place(place)
                | {"title": place.title, "utilisation": _rounded(place.utilisation, 3)}
                | {"double_halting": place.suffers_double_halting}
                for place in survey.places[:_SUMMARISED]
            ],
            "headroom": self._headroom(),
            "remedies": [*self._remedies()],
            "termini_without_room": [
                {"name": each.name, "room": each.room, "layovers": len(each.layovers)}
                | {"without_room": len(each.without_room)}
                for each in (place.turning.terminus for place in survey.termini if place.turning)
                if each.without_room
            ],
            "termini_not_measured": self.unknown_termini(),
            "depots": [
                {"name": use.depot.name, "capacity": use.depot.capacity, "most": use.most}
                for use in survey.scenario.day.depot_uses
            ],
        }

    def unknown_termini(self) -> list[Row]:
        termini = self.survey.unknown_termini
        return [{"name": each.name, "layovers": len(each.ended)} for each in termini]

    def number_of(self, remedy: Remedy) -> int:
        return next(n for n, (_, each) in enumerate(self.tried, 1) if each is remedy)

    def verdict(self, remedy: Remedy) -> str:
        """Of its capacity. One random replication gives no interval, and so nothing clear."""
        gain, half_width = remedy.gain
        least = max(half_width or 0.0, _LEAST_GAIN * (remedy.capacity[0] - gain))
        if abs(gain) <= least or (self.varies and half_width is None):
            return "no clear gain"
        return "better" if gain > 0 else "worse"

    def _place(self, place: PlaceCapacity) -> Row:
        return {
            **place.key._asdict(),
            **{axis: round(at, 2) for axis, at in zip("xy", place.point, strict=True)},
            "peak_hour": place.peak_hour,
            "trams": place.trams,
            "occupancy": _rounded(place.occupancy, 4),
            "queue": _rounded(place.queue, 3),
            **self._bounded("capacity", place.capacity, 2),
        }

    def _remedies(self) -> Iterator[Row]:
        for number, (place, remedy) in enumerate(self.tried, 1):
            yield {
                "number": number,
                **place.key._asdict(),
                "remedy": remedy.idea.kind,
                "title": remedy.idea.title,
                "capacity": round(remedy.capacity[0], 2),
                **self._bounded("gain", remedy.gain, 2),
                "verdict": self.verdict(remedy),
                "punctuality_gain": _rounded((remedy.punctuality_gain or [None])[0], 4),
                "edits": remedy.idea.edits,
            }

    def _headroom(self) -> Row:
        headroom = self.survey.headroom
        low, high = headroom.interval or (None, None)
        if not self.varies:
            low = high = headroom.share
        place = headroom.gives_way if headroom.share is not None else None
        return {
            "line": headroom.line,
            "level": _rounded(headroom.level, 4),
            "punctuality": _rounded((headroom.steps[0].punctuality or [None])[0], 4),
            "more_service": _rounded(headroom.share, 3),
            "ci_low": _rounded(low, 3),
            "ci_high": _rounded(high, 3),
            "most_tried": round(headroom.steps[-1].share, 3),
            "gives_way": place and place._asdict() | {"title": headroom.title},
        }

    def _bounded(self, name: str, estimate: Estimate | None, decimals: int) -> Row:
        if estimate and not self.varies:
            estimate = estimate[0], 0.0
        values = bounded(estimate) if estimate else (None, None, None)
        names = name, "ci_low", "ci_high"
        return {key: _rounded(each, decimals) for key, each in zip(names, values, strict=True)}


def _rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None or math.isnan(value) else round(float(value), decimals) + 0.0


def _frame(rows: Sequence[Row], columns: dict[str, type]) -> pl.DataFrame:
    return pl.DataFrame({key: [row[key] for row in rows] for key in columns}, schema=columns)
