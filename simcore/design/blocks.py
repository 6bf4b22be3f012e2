"""Mends the blocks of trips that have grown longer, or that now end somewhere else."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from simcore.design.layout import Layout
from simcore.edits.blocks import as_blocks, joined, layover
from simcore.findings import Findings
from simcore.inputs.drawing import Point
from simcore.inputs.timetable.trips import Trip
from simcore.names import lines_in_words
from simcore.operations.rotation import fewest_vehicles
from simcore.operations.turns import Turns
from simcore.operations.whole_trips import Cuts


def with_blocks_mended(layout: Layout, findings: Findings) -> Layout:
    """A block stays as long as each of its turns keeps the minimum layover.

    Otherwise it is cut there, and a later trip takes the vehicle. A trip that ran straight on from
    the one before still does, and leaves as much later.
    """
    settled = {trip.name: trip for trip in layout.settled}
    changed = {t.block for t in layout.trips if settled.get(t.name, t) is not t} - {""}
    blocks = defaultdict(list)
    for trip in layout.trips if layout.inputs.settings.operation.use_blocks else ():
        if trip.block in changed:
            blocks[trip.block].append(trip)
    if not blocks:
        return replace(layout, settled=layout.trips)
    own = sorted(chain(*blocks.values()), key=lambda trip: settled[trip.name].departures[0])
    runs, turns = (
        _Runs(own, [settled[trip.name] for trip in own], cuts_in(layout)),
        turns_of(layout),
    )
    whole, pieces = list[Trip](), list[list[Trip]]()
    for name in blocks:
        block = runs.by_block[name]
        cut = list(_pieces(block, [runs.settled[trip.name] for trip in block], turns))
        if len(cut) > 1:
            pieces += cut
        else:
            whole += cut[0]
    others = [*(trip for trip in layout.trips if trip.block not in blocks), *runs.parts_of(whole)]
    mended = [*as_blocks(joined(pieces, turns.is_possible), {trip.block for trip in others})]
    if pieces:
        old = [runs.settled[trip.name] for trip in mended]
        now, before = (fewest_vehicles(each, turns).vehicles for each in (mended, old))
        findings.info(
            "design.blocks",
            f"some layovers of {lines_in_words(trip.line for trip in mended)} became too short, so "
            f"their blocks are put together anew. They take {now} vehicles at "
            f"once, and took {before}.",
        )
    layout = layout.with_trips([*others, *runs.parts_of(mended)], {})
    return replace(layout, settled=layout.trips)


class _Runs:
    """Trips as their vehicles run them: one that leaves the map is away until its whole trip ends.

    That does not hold for one that an edit has given another end.
    """

    def __init__(self, trips: list[Trip], settled: list[Trip], cuts: Cuts) -> None:
        moved = {
            cuts.whole_name(new)
            for new, old in zip(trips, settled, strict=True)
            if (new.stops[0], new.stops[-1]) != (old.stops[0], old.stops[-1])
        }
        cuts = replace(
            cuts, ends={name: own for name, own in cuts.ends.items() if name not in moved}
        )
        self._trips = trips
        self._wholes = {whole.outline.name: whole for whole in cuts.wholes(trips)}
        self.settled = {whole.outline.name: whole.outline for whole in cuts.wholes(settled)}
        self.by_block = defaultdict[str, list[Trip]](list)
        for _, outline in self._wholes.values():
            self.by_block[outline.block].append(outline)

    def parts_of(self, outlines: list[Trip]) -> Iterator[Trip]:
        """The parts of these whole trips, with the blocks and times that the wholes now have."""
        for outline in outlines:
            parts, old = self._wholes[outline.name]
            later = outline.departures[0] - old.departures[0]
            for trip in (self._trips[part] for part in parts):
                yield trip if outline is old else replace(trip.later_by(later), block=outline.block)


def cuts_in(layout: Layout) -> Cuts:
    def has_place(stop: str) -> bool:
        site = layout.inputs.sites.get(layout.inputs.stop_map.resolve(stop))
        return bool((site and site.point) or stop in layout.platforms)

    return Cuts(layout.cut, layout.inputs.published, has_place)


def turns_of(layout: Layout) -> Turns:
    inputs, platforms = layout.inputs, layout.platforms
    rules = inputs.stop_map, inputs.layovers, inputs.vehicle_types, inputs.settings.operation

    def point_of(stop: str) -> Point:
        """A cut trip's own ends lie beyond the track."""
        point = (platforms.get(stop) or inputs.sites[inputs.stop_map.resolve(stop)]).point
        assert point
        return point

    return Turns(point_of, *rules)


def _pieces(block: list[Trip], settled: list[Trip], turns: Turns) -> Iterator[list[Trip]]:
    piece = block[:1]
    for trip, old_before, old in zip(block[1:], settled, settled[1:], strict=False):
        before, had = piece[-1], layover(old_before, old)
        has_moved = (before.stops[-1], trip.stops[0]) != (old_before.stops[-1], old.stops[0])
        on_the_way = turns.empty_run(before, trip) if has_moved else 0.0
        lacking = min(had, shortest := turns.shortest_layover(before)) + on_the_way
        lacking -= layover(before, trip)
        if lacking <= 0 or had < 0:
            piece.append(trip)
        elif had < shortest and not has_moved:
            piece.append(trip.later_by(lacking))
        else:
            yield piece
            piece = [trip]
    yield piece
