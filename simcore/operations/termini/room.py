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
from simcore.operations.termini.allotting import Allotter, Turn
from simcore.operations.termini.tracks import Berthing, side_by_side
from simcore.operations.termini.trails import Ground
from simcore.routes.stops import Stop

_USUAL = 0.2  # of the most common way to turn; rarer ones add no room


class Layover(NamedTuple):
    ended: Stint
    following: Stint
    stand: int | None  # counted in the order of their first use; none if it has no room


@dataclass(frozen=True)
class Terminus:
    """The layovers that are to be spent on the track, after trips to the stops of one name."""

    name: str
    point: Point
    layovers: list[Layover]
    tracks: dict[Berthing, int]  # with the vehicles that each holds

    @property
    def room(self) -> int:
        return sum(self.tracks.values())

    @property
    def without_room(self) -> list[Layover]:
        return [layover for layover in self.layovers if layover.stand is None]


def termini_of(
    turns: Sequence[Turn], stops: Mapping[str, Stop], allotter: Allotter
) -> list[Terminus]:
    by_name = defaultdict(list)
    for turn in sorted(turns, key=lambda turn: turn.following.departure):
        by_name[stops[turn.ended.path.stops[-1]].name].append(turn)
    return [_terminus(own, stops, allotter) for own in by_name.values()]


def _terminus(turns: Sequence[Turn], stops: Mapping[str, Stop], allotter: Allotter) -> Terminus:
    stands, kinds = dict[Ground, int](), defaultdict(list)
    layovers = []
    for turn in turns:
        stand = stands.setdefault(turn.stays[-1].ground, len(stands)) if turn.has_room else None
        layovers.append(Layover(turn.ended, turn.following, stand))
        kinds[turn.ended.path.stops[-2:], turn.following.path.stops[:2]].append(turn)
    usual = sorted(kinds.values(), key=len, reverse=True)
    longest = [
        max(own, key=lambda turn: turn.following.departure - turn.ended.arrival)
        for own in usual
        if len(own) >= _USUAL * len(usual[0])
    ]
    tracks = [Berthing(t.ended, t.following, each) for t in longest for each in allotter.stands(t)]
    stop = stops[longest[0].ended.path.stops[-1]]
    return Terminus(stop.name, stop.point, layovers, side_by_side(tracks))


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
