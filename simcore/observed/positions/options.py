"""The timetable's trips that a run might be, and how late it would then be."""

import numpy as np
import polars as pl

from simcore.arrays import Floats, Ints
from simcore.clock import DAY
from simcore.kpis.schedule import Schedule
from simcore.observed.positions.courses import LEAD, Courses
from simcore.observed.positions.overlaps import overlaps_of
from simcore.observed.positions.runs import Runs
from simcore.routes.paths import Pattern
from simcore.scenario.scenario import Scenario

FITS_BEST = pl.col("misfit") <= pl.col("misfit").min().over("piece") + 60  # or nearly

# Misfits count in seconds of delay: for each metre, and at most.
_BEYOND_THE_TRIP, _SHORT_OF_THE_TRIP = (0.2, 600.0), (0.1, 300.0)
_MOST_COURSES = 12
_NEIGHBOURS = np.arange(-5, 2)  # among the trips in the order of their times


def feed_id(column: str) -> pl.Expr:
    """The feed's own trip id, without the start time or part number that the timetable adds."""
    return pl.col(column).str.replace(r"( \d+:\d\d:\d\d)?( \(\d+\))?$", "")


class Options:
    """The trips that a run could be. A `leg` is a trip on one course; reversing gives several."""

    def __init__(self, scenario: Scenario, schedule: Schedule, courses: Courses, runs: Runs):
        self._courses, self._runs, self._overlaps = courses, runs, overlaps_of(courses)
        self.legs = _legs(scenario, schedule, courses)
        ids = (self.legs.select("leg", "other", trip=each) for each in ("name", feed_id("name")))
        self.ids = pl.concat(ids).unique(maintain_order=True)
        # Times are compared midway between stops, where no vehicle waits for its time.
        self._midway = (schedule.departures + np.roll(schedule.arrivals, -1)) / 2
        self._visits = self.legs["visit"].to_numpy()
        other = self.legs["other"].to_numpy()
        sizes = np.diff(courses.first_calls)[other] - 1
        leg = np.repeat(np.arange(len(other)), sizes)
        step = np.arange(len(leg)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        call = courses.first_calls[other[leg]] + step
        keys = call * DAY + self._midway[self._visits[leg] + step] % DAY
        order = np.argsort(keys, kind="stable")
        self._keys, self._passing = keys[order], leg[order]

    def courses_of(self, pieces: pl.DataFrame) -> pl.DataFrame:
        """Each `other` course that shares most of a piece or of itself, with its `misfit`."""
        start, end, shared = pl.col("start"), pl.col("end"), pl.col("shared")
        ways = pieces.join(self._overlaps, "course", maintain_order="left_right")
        ways = ways.with_columns(
            low=pl.max_horizontal(start, "low"),
            high=pl.min_horizontal(end, "high"),
            length=self._courses.ends[ways["other"].to_numpy()] - LEAD,
        ).with_columns(shared=pl.col("high") - pl.col("low"))
        ways = ways.filter(shared >= pl.min_horizontal(end - start, "length") / 2)
        beyond = ((end - start - shared) * _BEYOND_THE_TRIP[0]).clip(0, _BEYOND_THE_TRIP[1])
        short = ((pl.col("length") - shared) * _SHORT_OF_THE_TRIP[0]).clip(0, _SHORT_OF_THE_TRIP[1])
        return ways.with_columns(misfit=beyond + short)

    def by_name(self, ways: pl.DataFrame) -> pl.DataFrame:
        """The legs whose id the feed gives."""
        return self._with_delays(
            ways.join(self.ids, ["trip", "other"], maintain_order="left_right")
        )

    def by_time(self, ways: pl.DataFrame) -> pl.DataFrame:
        """The legs that are due at about the piece's time. Its `offset` gives the local time."""
        return self.near_in_time(
            ways.filter(pl.col("misfit").rank("min").over("piece") <= _MOST_COURSES)
        )

    def near_in_time(self, ways: pl.DataFrame) -> pl.DataFrame:
        call, time = self._probe(ways, 0.0)
        first, end = (np.searchsorted(self._keys, each * DAY) for each in (call, call + 1))
        place = np.searchsorted(self._keys, call * DAY + time % DAY) - first
        near = first[:, None] + (place[:, None] + _NEIGHBOURS) % (end - first)[:, None]
        is_new = np.arange(len(_NEIGHBOURS)) < (end - first)[:, None]
        ways = ways[np.nonzero(is_new)[0]].with_columns(leg=self._passing[near[is_new]])
        return self._with_delays(ways)

    def _probe(self, ways: pl.DataFrame, share: float) -> tuple[Ints, Floats]:
        """Picks an interval that a piece drove: its call, and when the piece was in its middle."""
        courses = self._courses
        low, high, shift = (ways[name].to_numpy() for name in ("low", "high", "shift"))
        place = low + np.minimum(2 * LEAD, (high - low) / 2) + share * (high - low)
        call = courses.call_before(ways["other"].to_numpy(), np.minimum(place, high) - shift)
        middle = (courses.calls[call] + courses.calls[call + 1]) / 2 + shift
        return call, self._runs.time_at(ways["run"].to_numpy(), middle) + ways["offset"].to_numpy()

    def _with_delays(self, ways: pl.DataFrame) -> pl.DataFrame:
        """Adds the service `day`, the `delay` at first, and the one `later` on."""
        visit = self._visits[ways["leg"].to_numpy()]
        visit = visit - self._courses.first_calls[ways["other"].to_numpy()]
        probes = (self._probe(ways, share) for share in (0.0, 0.45))
        first, later = (time - self._midway[visit + call] for call, time in probes)
        day = np.round(first / DAY).astype(np.int64)
        return ways.with_columns(day=day, delay=first - day * DAY, later=later - day * DAY)


def _legs(scenario: Scenario, schedule: Schedule, courses: Courses) -> pl.DataFrame:
    numbers = {path: number for number, path in enumerate(courses.paths)}
    rows = [
        (trip.name, trip.line, trip.block or None, *place)
        for trip, first in zip(
            scenario.day.timetable.trips, schedule.first_visits.tolist(), strict=True
        )
        for path in scenario.network.parts[Pattern.of(trip)]
        if path in numbers
        for place in [(numbers[path], first + path.visits[0])]
    ]
    names = dict.fromkeys(("name", "planned_line", "block"), pl.String)
    legs = pl.DataFrame(rows, {**names, "other": pl.Int64, "visit": pl.Int64}, orient="row")
    return legs.with_columns(
        leg=pl.int_range(pl.len()), due=schedule.departures[legs["visit"].to_numpy()]
    )
