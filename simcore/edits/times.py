"""The edits that an optimised timetable is made of: times of one direction, and the blocks."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from simcore.edits.edit import Clock, Edit, Stage, clock, from_until, naming, require_period
from simcore.findings import counted
from simcore.inputs.settings.values import Names
from simcore.names import lines_in_words

_RULES = {
    "mend": "Only where a layover has become too short",
    "widen": "Wherever a layover is too short",
    "anew": "All, for the fewest vehicles",
}


class TimesEdit(Edit):
    """It changes the trips as they run on the track. `simcore.design.times` carries it out."""

    stage: ClassVar[Stage] = "design"
    changes_trips: ClassVar[bool] = True

    @property
    def lines(self) -> tuple[str, ...]:
        """Those that it names."""
        raise NotImplementedError


class Retime(TimesEdit):
    title: ClassVar[str] = "Times of one direction"
    kind: Literal["retime"] = "retime"
    line: str = naming("line", "Line")
    towards: str | None = naming("heading", "Only towards", default=None)
    start: Clock | None = clock("from", "Only trips that start from")
    end: Clock | None = clock("to", "And before")
    minutes: float = Field(
        default=0.0, ge=-720, le=720, title="Later by (min)", description="Or earlier: −2."
    )
    running: dict[str, Annotated[float, Field(ge=-3600, le=3600)]] = Field(
        default={},
        title="More seconds on the way to each stop",
        description="Like 1044 = 60, 1045 = -30.",
    )
    timing_points: Names = naming("stop", "New timing points", default=())

    @property
    def lines(self) -> tuple[str, ...]:
        return (self.line,)

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        require_period(self.start, self.end)
        if not (self.minutes or self.running or self.timing_points):
            raise ValueError("give minutes, running or timing_points")
        return self

    def describe(self, stop_names: Mapping[str, str]) -> str:
        def name(stop: str) -> str:
            return stop_names.get(stop, stop)

        changes = []
        if self.minutes:
            way = "earlier" if self.minutes < 0 else "later"
            changes.append(f"leaves {_duration(60 * self.minutes)} {way}")
        if total := sum(self.running.values()):
            changes.append(
                f"gets {_duration(total)} {'less' if total < 0 else 'more'} running time"
            )
        elif self.running:
            changes.append("has its running time spread differently")
        if self.timing_points:
            changes.append(f"waits for its time at {', '.join(map(name, self.timing_points))}")
        towards = f" towards {name(self.towards)}" if self.towards else ""
        return (
            f"Line {self.line}{towards} {' and '.join(changes)}{from_until(self.start, self.end)}"
        )


class Blocks(TimesEdit):
    title: ClassVar[str] = "Put the blocks together anew"
    kind: Literal["blocks"] = "blocks"
    rule: Literal["mend", "widen", "anew"] = Field(
        default="anew", title="Which", json_schema_extra={"titles": {**_RULES}}
    )
    recovery: float = Field(
        default=0.0,
        ge=0,
        le=100,
        title="Time to recover (%)",
        description="Of a trip's running time, on top of the shortest layover.",
    )
    keep: Names = naming("line", "Lines that keep their blocks", default=())

    @property
    def lines(self) -> tuple[str, ...]:
        return self.keep

    def describe(self, stop_names: Mapping[str, str]) -> str:
        what = {
            "mend": "Vehicles take other trips where a layover has become too short",
            "widen": "Vehicles take later trips wherever a layover is too short",
            "anew": "The blocks are put together for the fewest vehicles",
        }[self.rule]
        if self.recovery:
            what += f", with {self.recovery:g}% of a trip's time to recover"
        return f"{what}, except on {lines_in_words(self.keep)}" if self.keep else what


def _duration(seconds: float) -> str:
    minutes, rest = divmod(round(abs(seconds)), 60)
    return f"{abs(seconds):.0f} seconds" if rest or not minutes else counted(minutes, "minute")
