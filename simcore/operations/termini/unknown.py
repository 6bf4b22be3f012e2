"""Termini at which the track does not show how vehicles turn, so that none can stay on it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from simcore.findings import Findings, counted
from simcore.inputs.drawing import Point
from simcore.inputs.timetable.trips import Timetable
from simcore.operations.duties import Stint
from simcore.routes.stops import Stop


class UnknownTerminus(NamedTuple):
    name: str
    point: Point
    ended: list[Stint]  # one for each layover that was to be spent on the track


def by_terminus(ended: Iterable[Stint], stops: Mapping[str, Stop]) -> list[UnknownTerminus]:
    """The one with the most layovers comes first."""
    by_name = defaultdict(list)
    for stint in ended:
        by_name[stops[stint.path.stops[-1]].name].append(stint)
    termini = [
        UnknownTerminus(name, stops[own[0].path.stops[-1]].point, own)
        for name, own in by_name.items()
    ]
    return sorted(termini, key=lambda each: (-len(each.ended), each.name))


def report_unmapped(
    termini: Sequence[UnknownTerminus], timetable: Timetable, findings: Findings
) -> None:
    for name, point, ended in termini:
        findings.about(timetable.file_of(ended[0].trip)).warning(
            "terminus.unmapped",
            f"the track at {name} is doubled or assumed, so how vehicles turn there is unknown. "
            f"They leave the track for {counted(len(ended), 'layover')}, and take up no room. "
            "Map both tracks there, with their loop or crossover.",
            int(ended[0].trip.rows[-1]),
            point,
        )
