"""What the planner lets the search change, and how far."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from simcore.experiments.options import OptionError
from simcore.findings import counted, did_you_mean, quoted
from simcore.inputs.timetable.trips import Trip
from simcore.scenario.scenario import Scenario

Lever = Literal["offsets", "running_times", "timing_points", "layovers", "blocks"]

LEVERS: tuple[Lever, ...] = get_args(Lever)
USUAL_MINUTES, LONGEST_MINUTES = 5.0, 1440.0
USUAL_SHIFT = 10.0  # min

_FINEST_STEP = 15.0  # s


class Connection(NamedTuple):
    """Two lines that keep their times to each other at a stop, which is an id or a name."""

    stop: str
    from_line: str
    to_line: str

    def __str__(self) -> str:
        return f"from line {self.from_line} to line {self.to_line} at {self.stop}"


@dataclass(frozen=True)
class Limits:
    """With no `most_vehicles`, today's are the most for the choice, and more are only shown."""

    minutes: float = USUAL_MINUTES
    levers: frozenset[Lever] = frozenset(LEVERS)
    most_vehicles: int | None = None
    largest_shift: float = USUAL_SHIFT  # min
    fixed_lines: frozenset[str] = frozenset()
    fixed_connections: tuple[Connection, ...] = ()
    whole_minutes: bool = True

    def __post_init__(self) -> None:
        if problems := list(self._problems()):
            raise OptionError("\n".join(problems))

    @property
    def step(self) -> float:
        """The seconds by which times move."""
        return 60.0 if self.whole_minutes else _FINEST_STEP

    @property
    def may_relink(self) -> bool:
        """Giving a vehicle other trips changes its layovers too."""
        return self.levers >= {"blocks", "layovers"}

    def _problems(self) -> Iterator[str]:
        if not 0 < self.minutes <= LONGEST_MINUTES:
            yield f"minutes must be above 0 and at most a day, not {self.minutes:g}."
        for lever in sorted(self.levers - set(LEVERS)):
            yield f"{quoted(lever)} is no lever. They are: {', '.join(LEVERS)}."
        if self.most_vehicles is not None and self.most_vehicles < 1:
            yield f"the most vehicles must be 1 or more, not {self.most_vehicles}."
        if not 0 <= self.largest_shift <= 60:
            yield f"the largest shift must be from 0 to 60 minutes, not {self.largest_shift:g}."
        elif "offsets" in self.levers and 60 * self.largest_shift < self.step:
            step = "whole minutes" if self.whole_minutes else f"steps of {self.step:g} s"
            yield (
                f"the largest shift ({self.largest_shift:g} min) clashes with {step}, since no "
                "offset could change. Allow a larger shift, or turn the offsets off."
            )
        if not (self.levers - {"layovers", "blocks"} or self.may_relink):
            yield (
                "the levers that are on can change nothing. Turn on the offsets, the running times "
                "or the timing points, or both the layovers and the blocks."
            )


def check_against(limits: Limits, scenario: Scenario) -> None:
    """Raises `OptionError` for names that the scenario lacks, or if all is fixed."""
    trips, problems = scenario.day.timetable.trips, []
    lines = {trip.line for trip in trips}
    named = {line for each in limits.fixed_connections for line in each[1:]} | limits.fixed_lines
    for line in sorted(named - lines):
        hint = did_you_mean(line, lines, "Give a line that runs.")
        problems.append(f"line {quoted(line)} is to be fixed, and is not in the timetable. {hint}")
    for connection in limits.fixed_connections:
        for line in lines.intersection(connection[1:]):
            if not any(t.line == line and calls_at(t, connection.stop, scenario) for t in trips):
                problems.append(
                    f"the connection {connection} is to be fixed, and line {line} does not call "
                    "there. Give the stop's name, or an id that both lines have."
                )
    if lines <= limits.fixed_lines:
        problems.append("all lines are fixed, so the levers can change nothing. Free a line.")
    if problems:
        raise OptionError("\n".join(problems))


def calls_at(trip: Trip, stop: str, scenario: Scenario) -> bool:
    """At the stop with that id or name, or at another platform of its name."""
    network = scenario.network
    known = network.stops.get(network.stop_map.resolve(stop))
    name = (known.name if known else stop).casefold()
    return any(scenario.stop_name(each).casefold() == name for each in trip.stops)


def limit_not_reached(most: int, fewest: int, *, is_stopped: bool) -> OptionError:
    """A search that was cut short has not shown that the limits clash."""
    return OptionError(
        f"the search {'was stopped' if is_stopped else 'ran out of time'} before it had a "
        f"timetable with {counted(most, 'vehicle')}. The fewest so far are {fewest:,}. Give it "
        "more time, or allow that many."
    )


def too_few_vehicles(limits: Limits, fewest: int) -> OptionError:
    """Names the other limits that stand in the way."""
    off = [
        lever.replace("_", " ")
        for lever in ("offsets", "layovers", "blocks")
        if lever not in limits.levers
    ]
    clashing = [
        *([f"the {' and '.join(off)} being turned off"] if off else []),
        *(
            [f"the fixed lines ({', '.join(sorted(limits.fixed_lines))})"]
            if limits.fixed_lines
            else []
        ),
        *(["the fixed connections"] if limits.fixed_connections else []),
        *(
            [f"the largest shift ({limits.largest_shift:g} min)"]
            if "offsets" in limits.levers
            else []
        ),
        "today's frequencies and shortest layovers",
    ]
    return OptionError(
        f"the most vehicles ({limits.most_vehicles:,}) clash with {', '.join(clashing)}. The "
        f"fewest that were found within those are {fewest:,}. Allow that many, or loosen a limit."
    )
