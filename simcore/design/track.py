"""Lays new track, and lifts old. Trips keep their stops, and change their way between them."""

from collections.abc import Collection
from dataclasses import replace

from simcore.design.fixtures import beside, with_lights_moved, without_fixtures_on
from simcore.design.layout import Layout, Service
from simcore.design.rerouting import Option, Router, as_it_is
from simcore.design.retiming import rerouted
from simcore.design.traces import Trace
from simcore.edits.design import AtPoint
from simcore.edits.edit import EditError
from simcore.edits.track import AddTrack, RemoveTrack
from simcore.findings import Findings
from simcore.inputs.drawing import Mark
from simcore.names import as_length, lines_in_words
from simcore.track.aligning import with_alignment
from simcore.track.altering import without_edges
from simcore.track.corners import AlignmentError
from simcore.track.graph import Spot, Track
from simcore.track.turnouts import SNAP

_SAME_PLATFORM = 8.0  # m from a stop's track to a new one, on which trams may halt for it too
_LOOKED_FOR = 5000.0  # m
_NEAR_MISS = 30.0  # m from other track, within which an end was probably meant to join it


def add_track(layout: Layout, edit: AddTrack, findings: Findings) -> Layout:
    """Trips take it wherever that shortens their way, or spares them a single track."""
    try:
        altered = with_alignment(
            layout.track, edit.alignment, layout.driven, layout.inputs.driving_side
        )
    except AlignmentError as error:
        raise EditError(str(error), error.at) from None
    _note_loose_ends(layout.track, edit, findings)
    layout = layout.carried_onto(altered)
    track, driven = layout.track, layout.driven
    links = {spot.link ^ side for spot in altered.added for side in (0, 1)}
    new = {link for link in links - driven if track.is_open[link] and link ^ 1 not in driven}
    if not new:  # it only lengthens a track that trips end on
        return layout
    router, changes = Router(layout, offered=new), {}
    for (line, pattern), trace in layout.services.items():
        if any(map(router.is_near_the_offer, trace.hops)):
            calls = as_it_is(trace)
            for options in calls:
                stop, berth, _ = options[0]
                is_single = berth.spot.link ^ 1 in driven
                if spot := is_single and beside(track, berth.spot, new, _SAME_PLATFORM):
                    options.append(Option(stop, replace(berth, spot=spot)))
            if (found := router.trace(line, calls, trace)).links & new:
                changes[line, pattern] = found
    left = driven - _driven_after(layout, changes)
    return rerouted(layout, changes, edit, findings, with_lights_moved(layout, left, new))


def remove_track(layout: Layout, edit: RemoveTrack, findings: Findings) -> Layout:
    edge = nearest_spot(layout.track, edit).link // 2
    closed = {2 * edge, 2 * edge + 1}
    router, changes = Router(layout, closed), {}
    for stop, berths in layout.used_berths.items():
        if any(berth.spot.link in closed for berth in berths):
            own = layout.platforms[stop]
            lines = (line for (line, _), each in layout.services.items() if stop in each.stops)
            raise EditError(
                f"{own.name} lies on that track, and is a stop of {lines_in_words(lines)}. Move or "
                "remove the stop first, or reroute them.",
                own.point,
            )
    for (line, pattern), trace in layout.services.items():
        if trace.links & closed:
            changes[line, pattern] = router.trace(line, as_it_is(trace), trace)
            router.check(line, changes[line, pattern], trace, findings)
    return lifted(rerouted(layout, changes, edit, findings), closed)


def lifted(layout: Layout, links: Collection[int]) -> Layout:
    """Without this track, which no trip may use."""
    altered = without_edges(layout.track, {link // 2 for link in links})
    return without_fixtures_on(layout, links).carried_onto(altered)


def nearest_spot(track: Track, edit: AtPoint) -> Spot:
    for _, spot in track.spots_near(edit.point, Mark.reach):
        return spot
    apart = next((apart for apart, _ in track.spots_near(edit.point, _LOOKED_FOR)), None)
    how_far = as_length(apart) if apart else f"over {as_length(_LOOKED_FOR)}"
    raise EditError(
        f"this place is {how_far} from any track. Choose one within {Mark.reach:g} m.", edit.point
    )


def _note_loose_ends(track: Track, edit: AddTrack, findings: Findings) -> None:
    points = edit.alignment.points
    for end in (points[0], points[-1]):
        apart = next((apart for apart, _ in track.spots_near(end, _NEAR_MISS)), 0.0)
        if apart > SNAP:
            findings.warning(
                "design.loose_end",
                f"the new track ends {as_length(apart)} from other track, and does not join it. "
                "For a switch, put the end on that track.",
                at=end,
            )


def _driven_after(layout: Layout, changes: dict[Service, Trace]) -> set[int]:
    return set[int]().union(*(trace.links for trace in (layout.services | changes).values()))
