"""Every kind of edit."""

import re
from collections.abc import Mapping
from typing import Annotated, TypeAlias, get_args

from pydantic import Field, ValidationError
from pydantic_core import ErrorDetails

from simcore.edits.demand import Demand
from simcore.edits.departures import Frequency, Shift
from simcore.edits.disruption import Breakdown, Closure, Restriction
from simcore.edits.edit import Edit, EditError
from simcore.edits.equipment import AddLight, AddSignal
from simcore.edits.halting import Halting
from simcore.edits.light_priority import LightPriority
from simcore.edits.lines import AddLine, RemoveLine, Reroute
from simcore.edits.road_demand import RoadDemand
from simcore.edits.setting import Setting
from simcore.edits.signal_timing import SignalTiming
from simcore.edits.speed_limit import SpeedLimit
from simcore.edits.stops import AddStop, MoveStop, Platform, RemoveStop
from simcore.edits.times import Blocks, Retime
from simcore.edits.timetable import NewTimetable
from simcore.edits.track import AddTrack, RemoveTrack, SingleTrack
from simcore.edits.tram_lane import TramLane
from simcore.edits.tram_priority import TramPriority
from simcore.edits.vehicle import Vehicle
from simcore.findings import quoted

AnyEdit: TypeAlias = Annotated[
    Frequency
    | Shift
    | Retime
    | Blocks
    | Halting
    | SpeedLimit
    | Vehicle
    | Demand
    | Closure
    | Restriction
    | Breakdown
    | AddTrack
    | RemoveTrack
    | SingleTrack
    | AddStop
    | MoveStop
    | RemoveStop
    | Platform
    | AddLight
    | AddSignal
    | LightPriority
    | AddLine
    | Reroute
    | RemoveLine
    | NewTimetable
    | RoadDemand
    | TramLane
    | SignalTiming
    | TramPriority
    | Setting,
    Field(discriminator="kind"),
]
KINDS: dict[str, type[Edit]] = {
    kind.model_fields["kind"].default: kind for kind in get_args(get_args(AnyEdit)[0])
}


def parse_edit(values: Mapping[str, object]) -> Edit:
    if not isinstance(values, Mapping):
        raise EditError(f'{quoted(values)} has no keys. Write it like {{"kind": "shift", ...}}.')
    if (name := str(values.get("kind", ""))) not in KINDS:
        raise EditError(f"the kind {quoted(name)} is not known. Use one of: {', '.join(KINDS)}.")
    try:
        return KINDS[name].model_validate(values)
    except ValidationError as failure:
        problems = dict.fromkeys(explain(error, KINDS[name]) for error in failure.errors())
        raise EditError(" ".join(problems)) from None


def explain(error: ErrorDetails, kind: type[Edit]) -> str:
    key = error["loc"][0] if error["loc"] else ""
    if error["type"] == "missing":
        return f"{key} is missing."
    if error["type"] == "extra_forbidden":
        keys = ", ".join(field.alias or name for name, field in kind.model_fields.items())
        return f"{quoted(key)} is not one of its keys: {keys}."
    reason = re.sub(r"^(Input|String|Tuple) should", "should", error["msg"])
    reason = reason.removeprefix("Value error, ").replace(" after validation", "")
    if error["type"] == "string_pattern_mismatch":
        reason = "should be one line of text, and not empty"
    text = f"{key} = {quoted(error['input'])} {reason}" if key else reason
    return text if text.endswith("?") else f"{text}."
