"""The keys of federation.toml. A port is named after its federate, like "controller.green"."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field

from simcore.clock import parse_clock
from simcore.cosim.case_names import MAIN
from simcore.cosim.values import Value
from simcore.inputs.settings.keys import Section

NETWORK = "network"  # the federate that is the scenario
NAME = "[A-Za-z][A-Za-z0-9_-]{0,39}"
FaultKind = Literal[
    "repetition", "deletion", "insertion", "resequencing", "corruption", "delay", "masquerade"
]


def _moment(value: Any) -> Any:
    """Reads a clock time, or a number as seconds after midnight."""
    return value if type(value) in (int, float) else parse_clock(str(value))


Moment = Annotated[float, BeforeValidator(_moment), Field(ge=0, le=300_000)]
Interval = Annotated[float, Field(ge=0.001, le=86_400)]
Delay = Annotated[float, Field(ge=0, le=86_400)]
Name = Annotated[str, Field(pattern=f"^{NAME}$")]


class Entry(Section):
    model_config = ConfigDict(serialize_by_alias=True)


class Rules(Entry):
    """Limits are in seconds of real time."""

    seed: int = 1
    replications: int = Field(default=1, ge=1, le=1000)
    processes: Literal["separate", "one"] = "separate"
    latency_limit: float = Field(default=5.0, gt=0, le=86_400)
    hang_limit: float = Field(default=10.0, ge=1, le=3600)
    join_limit: float = Field(default=120.0, ge=1, le=86_400)
    overtime: Delay = 3600.0  # simulated, after the last scheduled arrival


class Federate(Entry):
    name: Name
    fmu: str | None = None
    remote: bool = False
    step: Interval = 1.0
    broker: Name | None = None
    parameters: dict[str, Value] = {}


class Sensor(Entry):
    name: Name
    x: float = Field(ge=-1e9, le=1e9)
    y: float = Field(ge=-1e9, le=1e9)
    direction: str | None = None
    length: float = Field(default=0.0, ge=0, le=100_000)


class Link(Entry):
    """A connection between two ports. Its `to` identifies it, since an input has only one link."""

    source: str = Field(alias="from")
    to: str
    delay: Delay = 0.0
    every: Interval | None = None
    telegram: bool = False
    key: str = ""
    timeout: Interval | None = None
    safe: Value | None = None
    estimate: Literal["hold", "linear"] | None = None


class Fault(Entry):
    kind: FaultKind
    link: str = "*"
    at: Moment | None = None
    start: Moment | None = Field(default=None, alias="from")
    end: Moment | None = Field(default=None, alias="to")
    chance: float = Field(default=1.0, ge=0, le=1)
    seconds: Interval = 5.0
    places: int = Field(default=1, ge=1, le=100_000)
    value: Value = 0


class Change(Entry):
    at: Moment
    set: dict[str, Value] = {}
    link: str | None = None
    delay: Delay | None = None
    every: Interval | None = None


class Expectation(Entry):
    never: dict[str, Value] = {}
    once: dict[str, Value] = {}
    kpi: str | None = None
    line: str = Field(default="*", coerce_numbers_to_str=True)
    stop: str = Field(default="*", coerce_numbers_to_str=True)
    at_least: float | None = None
    at_most: float | None = None


class Case(Entry):
    name: str = Field(min_length=1, max_length=200)
    parameters: dict[str, Value] = {}
    fault: tuple[Fault, ...] = ()
    change: tuple[Change, ...] = ()
    expect: tuple[Expectation, ...] = ()


class Plan(Entry):
    federation: Rules = Rules()
    federate: tuple[Federate, ...] = Field(default=(), max_length=16)
    sensor: tuple[Sensor, ...] = ()
    link: tuple[Link, ...] = ()
    fault: tuple[Fault, ...] = ()
    change: tuple[Change, ...] = ()
    expect: tuple[Expectation, ...] = ()
    case: tuple[Case, ...] = Field(default=(), max_length=200)

    @property
    def cases(self) -> list[Case]:
        """The main run comes first."""
        return [
            Case(name=MAIN, fault=self.fault, change=self.change, expect=self.expect),
            *self.case,
        ]


class Setup(Entry):
    """All that a bridge needs for one run. The network sends it, so other hosts need no file."""

    run: int
    seed: str
    start: int
    latency_limit: float
    steps: dict[str, float]
    parameters: dict[str, Value]
    links: tuple[Link, ...]
    faults: tuple[Fault, ...]
    changes: tuple[Change, ...]
    watched: tuple[str, ...]


def federate_of(port: str) -> str:
    return port.partition(".")[0]


def local_name(port: str) -> str:
    return port.partition(".")[2]
