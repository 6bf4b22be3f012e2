"""How the layovers of each terminus fit onto its tracks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from simcore.clock import format_clock
from simcore.findings import Findings, counted
from simcore.inputs.drawing import Point
from simcore.inputs.timetable.trips import Timetable
from simcore.operations.duties import Stint
from simcore.operations.termini.allotting import Turn
from simcore.operations.termini.trails import Ground
from simcore.routes.stops import Stop


class Layover(NamedTuple):
    ended: Stint
    following: Stint
    stand: int | None  # counted in the order of their first use; none if it has no room


@dataclass(frozen=True)
class Terminus:
    """The layovers that are to be spent on the track at the stops of one name."""

    name: str
    point: Point
    layovers: list[Layover]

    @property
    def without_room(self) -> list[Layover]:
        return [layover for layover in self.layovers if layover.stand is None]


def termini_of(turns: Sequence[Turn], stops: Mapping[str, Stop]) -> list[Terminus]:
    termini: dict[str, Terminus] = {}
    stands: dict[str, dict[Ground, int]] = defaultdict(dict)
    for turn in sorted(turns, key=lambda turn: turn.following.departure):
        stop = stops[turn.following.path.stops[0]]
        own, stand = stands[stop.name], None
        if turn.has_room:
            stand = own.setdefault(turn.stays[-1].ground, len(own))
        terminus = termini.setdefault(stop.name, Terminus(stop.name, stop.point, []))
        terminus.layovers.append(Layover(turn.ended, turn.following, stand))
    return [*termini.values()]


def report_lack_of_room(
    termini: Sequence[Terminus], timetable: Timetable, findings: Findings, *, may_leave: bool
) -> None:
    code, outcome = "block.in_the_way", "They stand in the way of others"
    if may_leave:
        code, outcome = "terminus.no_room", "They are spent off the track"
    for terminus in sorted(termini, key=lambda each: -len(each.without_room)):
        if lacking := terminus.without_room:
            first = lacking[0]
            findings.about(timetable.file_of(first.following.trip)).warning(
                code,
                f"{terminus.name} has no room for {len(lacking):,} of its "
                f"{counted(len(terminus.layovers), 'layover')}, first for line "
                f"{first.following.trip.line} from {format_clock(first.ended.arrival)} to "
                f"{format_clock(first.following.departure)}. {outcome}. Add a track, shorten the "
                "layovers, or let the vehicles leave in the order in which they come.",
                int(first.following.trip.rows[0]),
                terminus.point,
            )
