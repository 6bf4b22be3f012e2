"""How each KPI is named and written for a planner."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Literal

from simcore.kpis.estimates import Estimate

ROUNDING = 1e-9  # a smaller difference is only floating-point noise
_LEAST_CHANGES = {
    "%": 0.005,
    "s": 1.0,
    "h": 10.0,
    "km/h": 0.1,
    "veh/h": 10.0,
    "passengers": 1.0,
    "km": 0.1,
    "kWh": 1.0,
    "": 0.01,
}


@dataclass(frozen=True)
class Label:
    title: str
    unit: Literal["%", "s", "h", "km/h", "veh/h", "passengers", "km", "kWh", ""]
    meaning: str
    more_is_better: bool = False
    is_neutral: bool = False  # more of it is neither better nor worse
    counts_each: bool = False  # a share in which one case among very many has to show
    least: float | None = None  # the least change that matters, if not the unit's usual one
    in_minutes: bool = False  # a time of many minutes, whose changes are still in seconds
    shows_unit: bool = True  # not where it would widen every row of a table
    is_total: bool = False  # of the day: a price to pay, and no gain or loss
    is_count: bool = False

    @property
    def least_change(self) -> float:
        """The smallest change that matters. It is never finer than pages show a value."""
        if self.counts_each:
            return 0.0
        return self.least or _LEAST_CHANGES[self.unit]

    @property
    def least_in_words(self) -> str:
        """`least_change` with its unit, or empty where any change matters."""
        unit = {"%": "\u00a0points", "passengers": " passenger"}.get(self.unit, self.suffix)
        return f"{self.least_change * self.scale:g}{unit}" if self.least_change else ""

    def matters(self, change: float) -> bool:
        return abs(change) > max(self.least_change - ROUNDING, ROUNDING)

    def value(self, value: float | None) -> str:
        if value is None or math.isnan(value):
            return "–"
        if self.in_minutes:
            minutes, seconds = divmod(round(value), 60)
            return f"{minutes}:{seconds:02}\u00a0min"
        return self.number(value) + self.suffix

    def interval(self, half_width: float | None) -> str:
        if half_width is None or math.isnan(half_width):
            return ""
        if self.is_total:
            return f"±{half_width:,.{int(half_width < 9.95)}f}" if half_width >= 0.05 else ""
        shown = half_width * self.scale
        decimals = 0 if shown >= 10 else 2 if 0.005 <= shown < 0.05 else 1
        return f"±{shown:,.{decimals if self.unit else 3}f}" + self.suffix * self.in_minutes

    def estimate(self, estimate: Estimate) -> str:
        return f"{self.value(estimate[0])} {self.interval(estimate[1])}".strip()

    def change(self, difference: Estimate) -> tuple[str, str]:
        """A difference as text, with a sign and one more digit than a value, and its interval."""
        mean, half_width = difference
        if self.is_total:
            amount = self.value(mean)
            return amount if amount[0] == "−" else f"+{amount}", self.interval(half_width)
        amounts = {"h": _decimals_of_hours(mean), "passengers": int(abs(mean) < 9.95)}
        decimals = ({"%": 2, "s": 1, "km/h": 2, "veh/h": 0} | amounts).get(self.unit, 3)
        decimals = max(decimals, self._decimals_to_show(mean))
        if half_width is not None and abs(mean) > half_width:
            decimals += not round(mean * self.scale, decimals)  # a clear change should not read 0
        amount = f"{mean * self.scale:+z,.{decimals}f}".replace("-", "−")
        interval = "" if half_width is None else f"±{half_width * self.scale:,.{decimals}f}"
        return amount + ("\u00a0points" if self.unit == "%" else self.suffix), interval

    def number(self, value: float) -> str:
        if self.is_total:
            decimals = 0 if self.is_count else _decimals_of_hours(value)
            return f"{value:z,.{decimals}f}".replace("-", "−")
        match self.unit:
            case "%":
                shown = f"{value * 100:z.{self._decimals_to_show(min(value, 1 - value)) or 1}f}"
            case "s" | "veh/h" | "passengers":
                shown = f"{value:z,.0f}"
            case "h":
                shown = f"{value:z,.{_decimals_of_hours(value)}f}"
            case "km/h":
                shown = f"{value:.1f}"
            case _:
                shown = f"{value:z.2f}"
        return shown.replace("-", "−")

    @property
    def scale(self) -> float:
        return 100 if self.unit == "%" else 1

    @property
    def resolution(self) -> float:
        """The smallest step that `number` shows."""
        return {"%": 0.001, "s": 1.0, "km/h": 0.1, "veh/h": 1.0, "passengers": 1.0}.get(
            self.unit, 0.01
        )

    @property
    def suffix(self) -> str:
        if not self.shows_unit:
            return ""
        space = " " if self.unit == "passengers" else "\u00a0"  # too long for one line of a tile
        return self.unit if self.unit in ("%", "") else space + self.unit

    def _decimals_to_show(self, share: float) -> int:
        """The decimals needed to show a tiny share's first digit, if `counts_each`."""
        if not self.counts_each or abs(share) < ROUNDING:
            return 0
        return max(-math.floor(math.log10(abs(share) * 100)), 0)


def _decimals_of_hours(hours: float) -> int:
    return int(abs(hours) < 99.95)


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f}\u00a0s"
    return f"{seconds / 60:.0f}\u00a0min" if seconds < 5400 else f"{seconds / 3600:.1f}\u00a0h"


def long_estimate(seconds: Estimate) -> tuple[str, str]:
    """A time that may be hours, and its interval in the same unit."""
    mean, half_width = seconds
    unit, size = ("s", 1) if mean < 90 else ("min", 60) if mean < 5400 else ("h", 3600)
    decimals = 2 if half_width and half_width / size < 0.05 else 1
    interval = "" if half_width is None else f"±{half_width / size:,.{decimals}f}"
    return f"{mean / size:,.1f}\u00a0{unit}", interval


def people(count: Estimate) -> tuple[str, str]:
    """A mean number of passengers, and its interval. A few in many days do not read as none."""
    mean, half_width = count
    shown = f"{mean:.1g}" if 0 < mean < 0.95 else f"{mean:,.0f}"
    return shown, LABELS["load"].interval(half_width)


_total = partial(Label, is_neutral=True, is_total=True)

LABELS = {
    "punctuality": Label("On time", "%", "of stop visits are inside the punctuality window", True),
    "early": Label("Early", "%", "of stop visits are before the window"),
    "late": Label("Late", "%", "of stop visits are after the window"),
    "late_starts": Label("Late starts", "%", "of trips leave their first stop after the window"),
    "delay_mean": Label("Mean delay", "s", "behind the timetable, over all stop visits"),
    "delay_p85": Label("Delay, 85th pct.", "s", "or less at 85% of stop visits"),
    "prdm": Label("Irregularity (PRDM)", "%", "by which a headway differs from the planned one"),
    "headway_cv": Label("Headway variation", "", "spread of the headway error, over the headway"),
    "excess_wait": Label("Excess wait", "s", "added to the wait of a passenger who just turns up"),
    "combined_wait": Label(
        "Combined wait", "s", "for the next tram of any line counted here", least=5
    ),
    "bunching": Label("Bunching", "%", "of headways are under a quarter of the planned one"),
    "halting_time": Label("Halting time", "s", "at the stop, holding included"),
    "running_time": Label("Running time", "s", "from the stop before"),
    "speed_kmh": Label("Speed", "km/h", "from first to last stop, halts included", True),
    "completed": Label("Completed", "%", "of trips reach their last stop", True, counts_each=True),
    "missed": Label("Missed visits", "%", "of planned stop visits are not made", counts_each=True),
    "swdi": Label("Delay gained (SWDI)", "s", "weighted, and summed over all trips", least=60),
    "passenger_wait": Label("Passengers’ wait", "s", "in a journey, at its changes too"),
    "journey_time": Label("Journey time", "s", "from reaching the first stop", in_minutes=True),
    "passenger_delay": Label("Passengers’ delay", "s", "later than with no delay and no full tram"),
    "load": Label(
        "Load", "passengers", "passengers on leaving a stop", is_neutral=True, shows_unit=False
    ),
    "crowding": Label("Standing", "%", "of the passengers’ time on board"),
    "denied": Label("Left behind", "%", "of boardings are refused by a full tram", least=0.001),
    "missed_transfers": Label("Missed changes", "%", "of the changes that the timetable allows"),
    "vehicles": _total(
        "Vehicles", "", "the fewest that run it, keeping any blocks", least=1, is_count=True
    ),
    "vehicle_km": _total("Distance", "km", "driven by all vehicles, empty too"),
    "empty_km": _total("Empty running", "km", "between trips, and to and from any depots"),
    "vehicle_hours": _total("Vehicle hours", "h", "with layovers, but not long pauses", least=0.1),
    "energy_kwh": _total("Energy", "kWh", "drawn, less what braking gives back"),
    "cost": _total("Cost", "", "at the scenario’s prices", least=0.1),
    "passenger_hours": Label("Passenger hours", "h", "a day, of those who arrive on both sides"),
    "stranded": Label("Stranded", "passengers", "a day do not reach their destination"),
    "trip_time": Label("Trip time", "s", "on average, of trips that both run", in_minutes=True),
    "changed_trip_time": Label(
        "Time of changed trips", "s", "with another way or plan", least=5, in_minutes=True
    ),
    "flow": Label("Flow", "veh/h", "reach the end of their journey", is_neutral=True),
    "occupancy": Label("Occupancy", "%", "of the room on the roads is taken", is_neutral=True),
    "travel_time": Label("Travel time", "s", "for a journey by road"),
    "delay": Label("Road delay", "s", "longer than a journey takes at the speed limit"),
}
