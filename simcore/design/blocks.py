"""Mends the blocks of trips that have grown longer, or that now end somewhere else."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from simcore.design.layout import Layout, lines_in_words
from simcore.edits.blocks import as_blocks, joined, layover
from simcore.findings import Findings
from simcore.inputs.tables.layovers import Layover
from simcore.inputs.timetable.trips import Trip
from simcore.operations.duties import most_overlapping

_ONE_TERMINUS = 400.0  # m between the stop of arriving and that of leaving
_EMPTY_SPEED = 5.0  # m/s along the straight line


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
    turns, whole, pieces = Turns(layout), list[Trip](), list[list[Trip]]()
    for block in blocks.values():
        block.sort(key=lambda trip: settled[trip.name].departures[0])
        own = list(_pieces(block, [settled[trip.name] for trip in block], turns))
        if len(own) > 1:
            pieces += own
        else:
            whole += own[0]
    others = [*(trip for trip in layout.trips if trip.block not in blocks), *whole]
    mended = [*as_blocks(joined(pieces, turns.is_possible), {trip.block for trip in others})]
    if pieces:
        old = [settled[trip.name] for trip in mended]
        findings.info(
            "design.blocks",
            f"some layovers of {lines_in_words(trip.line for trip in mended)} became too short, so "
            f"their blocks are put together anew. They take {vehicles_for(mended)} vehicles at "
            f"once, and took {vehicles_for(old)}.",
        )
    layout = layout.with_trips([*others, *mended], {}) if blocks else layout
    return replace(layout, settled=layout.trips)


def vehicles_for(trips: Sequence[Trip]) -> int:
    days = defaultdict[tuple[str, str], list[float]](list)
    for trip in trips:
        days[trip.block, "" if trip.block else trip.name] += trip.departures[0], trip.arrivals[-1]
    return most_overlapping([(min(times), max(times)) for times in days.values()])


class Turns:
    """What a vehicle needs between two trips."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._operation = layout, layout.inputs.settings.operation

    def shortest_layover(self, trip: Trip) -> float:
        inputs = self._layout.inputs
        stop, usual = inputs.stop_map.resolve(trip.stops[-1]), Layover.usual(self._operation)
        return inputs.layovers.lookup(stop, trip.line, default=usual).shortest

    def empty_run(self, before: Trip, after: Trip) -> float:
        """A rough guess at its seconds, and 0 within one terminus."""
        ends = (self._layout.platforms[stop].point for stop in (before.stops[-1], after.stops[0]))
        return 0.0 if (metres := math.dist(*ends)) <= _ONE_TERMINUS else metres / _EMPTY_SPEED

    def is_possible(self, before: Trip, after: Trip) -> bool:
        longest = max(self._operation.max_layover, self.shortest_layover(before))
        return (
            self.shortest_layover(before) <= layover(before, after) <= longest
            and before.vehicle_type == after.vehicle_type
            and not self.empty_run(before, after)
        )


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
