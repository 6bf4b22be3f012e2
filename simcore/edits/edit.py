"""What all kinds of edit share."""

from collections.abc import Collection, Iterable, Mapping
from typing import Annotated, Any, ClassVar, Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer, WithJsonSchema

from simcore.clock import format_clock
from simcore.findings import did_you_mean, quoted
from simcore.inputs.content import Inputs
from simcore.inputs.settings.values import ClockTime
from simcore.inputs.tables.rules import ALL
from simcore.names import natural_order

TRAMS, ROADS, LIGHTS = "trams", "roads", "traffic lights on its roads"
PASSENGERS = "passengers with journeys"

Stage: TypeAlias = Literal["inputs", "track", "routes", "design", "operations", "model"]
Clock = Annotated[ClockTime, PlainSerializer(format_clock), WithJsonSchema({"type": "string"})]


class EditError(ValueError):
    """The edit does not fit the scenario. `at` is where, if the fault has a place."""

    def __init__(self, message: str, at: Iterable[float] | None = None) -> None:
        super().__init__(message)
        self.at = at


class Edit(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    title: ClassVar[str]
    stage: ClassVar[Stage]  # the first that it changes; those before it are shared with the base
    changes_trips: ClassVar[bool] = False  # and nothing else, so a new timetable takes its place
    needs: ClassVar[tuple[str, ...]] = (TRAMS,)  # what the scenario must have

    def apply(self, inputs: Inputs) -> Inputs:
        raise NotImplementedError

    def describe(self, stop_names: Mapping[str, str]) -> str:
        raise NotImplementedError

    def title_of(self, key: str) -> str:
        """The title of a key, for the axis of a sweep over it."""
        field = type(self).model_fields.get(key)
        return str(self.as_dict().get("key") or (field and field.title) or key)

    def as_dict(self) -> dict[str, Any]:
        values = self.model_dump(by_alias=True, exclude_defaults=True)
        values = {key: _with_lists(value) for key, value in values.items()}
        return {"kind": self.model_dump()["kind"], **values}


def _with_lists(value: object) -> object:
    return [*map(_with_lists, value)] if isinstance(value, tuple) else value


def naming(
    what: Literal[
        "line",
        "stop",
        "place",
        "heading",
        "vehicle_type",
        "setting",
        "road",
        "entry_road",
        "lit_road",
    ],
    title: str,
    **more: Any,
) -> Any:
    """A field that names something in the scenario, so that a form can offer the choices."""
    return Field(title=title, json_schema_extra={"names": what}, **more)


def clock(alias: str, title: str) -> Any:
    return Field(default=None, alias=alias, title=title, json_schema_extra={"clock": True})


def percent_more() -> Any:
    return Field(ge=-100, le=10_000, title="More by (%)", description="Or less: −20.")


def from_until(start: float | None, end: float | None) -> str:
    times = {"from": start, "until": end}
    return "".join(f" {w} {format_clock(t)[:-3]}" for w, t in times.items() if t is not None)


def require_period(start: float | None, end: float | None) -> None:
    if end is not None and end <= (start or 0):
        raise ValueError("to is not after from. Write times after midnight like 24:30")


def features_of(inputs: Inputs) -> list[str]:
    """Which of the things that an edit `needs` the scenario has."""
    roads = inputs.roads
    has: dict[str, object] = {
        TRAMS: inputs.timetable.trips,
        ROADS: roads,
        LIGHTS: roads and roads.lights,
    }
    has[PASSENGERS] = inputs.has_demand
    return [feature for feature, present in has.items() if present]


def require(what: str, name: str, known: Collection[str]) -> None:
    if name != ALL and name not in known:
        hint = did_you_mean(name, known, "Correct it, or remove the edit.")
        raise EditError(f"{what} {quoted(name)} is not in the timetable. {hint}")


def require_stop(stop: str, inputs: Inputs) -> None:
    """Raises if the id is unknown. If it is a stop's name, the error gives the ids."""
    if stop in (known := stops_of(inputs)):
        return
    names = inputs.drawing.stop_names
    drawn = {each: names.get(inputs.stop_map.resolve(each), "") for each in known}
    meant = [each for each, name in drawn.items() if name.casefold() == stop.casefold()]
    if meant:
        ids = " or ".join(map(quoted, sorted(meant, key=natural_order)))
        raise EditError(f"{quoted(stop)} is a stop's name. Give its id in the timetable: {ids}.")
    require("stop", stop, known)


def lines_of(inputs: Inputs) -> set[str]:
    return {trip.line for trip in inputs.timetable.trips}


def stops_of(inputs: Inputs) -> set[str]:
    return {stop for stops in {trip.stops for trip in inputs.timetable.trips} for stop in stops}
