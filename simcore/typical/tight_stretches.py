"""Finds where the timetable gives less time than trams need, with no hold-up at all."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from simcore.findings import Findings, counted
from simcore.inputs.content import Inputs
from simcore.names import natural_order
from simcore.operations.day_plan import DayPlan
from simcore.typical.needs import Hop, Needs
from simcore.typical.slack import Timing

_WORTH_TELLING = 45.0  # s
_ABOUT = 0.25  # of a shortfall


@dataclass
class _Stretch:
    """Hops of one timing that lack time, with other timings that lack it mostly there."""

    timing: Timing
    span: slice
    alike: list["_Stretch"] = field(default_factory=list)

    @property
    def hops(self) -> list[Hop]:
        return self.timing.hops[self.span]

    @property
    def shortfall(self) -> float:
        return -float(self.timing.slack[self.span].sum())

    def stands_for(self, other: "_Stretch") -> bool:
        return other.hops == self.hops and abs(other.shortfall / self.shortfall - 1) <= _ABOUT

    @property
    def tightest(self) -> int:
        """The hop that lacks most, as an index into the timing's hops."""
        lacking = (self.timing.needed - self.timing.published)[self.span]
        return int(self.span.start + lacking.argmax())


def report_tight_stretches(
    timings: Sequence[Timing], needs: Needs, inputs: Inputs, day: DayPlan, findings: Findings
) -> None:
    selected = {trip.line for trip in day.timetable.trips}
    found = [each for t in timings if t.example.line in selected for each in _too_tight(t)]
    told: list[_Stretch] = []
    for stretch in sorted(found, key=lambda each: -each.shortfall * each.timing.trips):
        hops = set(stretch.hops)
        same = next((each for each in told if len(hops & {*each.hops}) >= len(hops) / 2), stretch)
        same.alike.append(stretch)
        told += [stretch] * (same is stretch)
    for stretch in told:
        trip = stretch.timing.example
        findings.about(day.timetable.file_of(trip)).warning(
            "timetable.too_tight",
            _describe(stretch, needs, day),
            int(trip.rows[stretch.timing.first_call + stretch.tightest + 1]),
            day.network.stops[stretch.timing.hops[stretch.tightest][1]].point,
            calls=sum(each.timing.trips * len(each.hops) for each in stretch.alike),
        )


def _too_tight(timing: Timing) -> Iterator[_Stretch]:
    for is_short, group in groupby(range(len(timing.hops)), lambda hop: timing.slack[hop] < 0):
        hops = list(group)
        stretch = _Stretch(timing, slice(hops[0], hops[-1] + 1))
        if is_short and stretch.shortfall >= _WORTH_TELLING:
            yield stretch


def _trips_lack(stretches: Iterable[_Stretch], kind: str = "trip") -> str:
    timings = {id(each.timing): each.timing for each in stretches}.values()
    lines = sorted({timing.example.line for timing in timings}, key=natural_order)
    trips = sum(timing.trips for timing in timings)
    return (
        f"{counted(trips, kind)} of line{'s' * (len(lines) > 1)} {', '.join(lines)} "
        f"lack{'s' * (trips == 1)}"
    )


def _describe(stretch: _Stretch, needs: Needs, day: DayPlan) -> str:
    runs = [needs.runs[hop] for hop in stretch.hops]
    driving, at_lights = sum(run.driving for run in runs), sum(run.at_lights for run in runs)
    needed = float(stretch.timing.needed[stretch.span].sum())
    parts = {
        "driving flat out": driving,
        "halting": needed - driving - at_lights,
        "at lights": at_lights,
    }
    told = (f"{seconds:,.0f} s {what}" for what, seconds in parts.items() if seconds >= 0.5)
    same = [each for each in stretch.alike if stretch.stands_for(each)]
    others = [each for each in stretch.alike if all(each.timing is not s.timing for s in same)]
    also = f"{_trips_lack(others, 'other trip')} time on some of this track. " if others else ""
    return (
        f"{_between(stretch.hops, day)}, {_trips_lack(same)} about "
        f"{stretch.shortfall:,.0f} s. A tram needs {needed:,.0f} s: {', '.join(told)}. "
        f"{_tightest(stretch, day)}{also}Allow more time, or check the speed limits and what "
        "is assumed there."
    )


def _tightest(stretch: _Stretch, day: DayPlan) -> str:
    if len(stretch.hops) == 1:
        return ""
    timing, hop = stretch.timing, stretch.tightest
    return (
        f"It is tightest {_between([timing.hops[hop]], day)}, with "
        f"{timing.published[hop]:,.0f} s for {timing.needed[hop]:,.0f} s. "
    )


def _between(hops: Sequence[Hop], day: DayPlan) -> str:
    return f"from {day.network.stops[hops[0][0]].name} to {day.network.stops[hops[-1][1]].name}"
