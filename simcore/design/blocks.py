"""Mends the blocks of trips that have grown longer, or that now end somewhere else."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from simcore.design.layout import Layout, lines_in_words
from simcore.edits.blocks import as_blocks, joined, layover
from simcore.findings import Findings
from simcore.inputs.timetable.trips import Trip
from simcore.operations.rotation import fewest_vehicles
from simcore.operations.turns import Turns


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
    turns, whole, pieces = turns_of(layout), list[Trip](), list[list[Trip]]()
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
        now, before = (fewest_vehicles(each, turns).vehicles for each in (mended, old))
        findings.info(
            "design.blocks",
            f"some layovers of {lines_in_words(trip.line for trip in mended)} became too short, so "
            f"their blocks are put together anew. They take {now} vehicles at "
            f"once, and took {before}.",
        )
    layout = layout.with_trips([*others, *mended], {}) if blocks else layout
    return replace(layout, settled=layout.trips)


def turns_of(layout: Layout) -> Turns:
    inputs, platforms = layout.inputs, layout.platforms
    rules = inputs.stop_map, inputs.layovers, inputs.vehicle_types, inputs.settings.operation
    return Turns(lambda stop: platforms[stop].point, *rules)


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
