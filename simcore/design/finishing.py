"""Turns the edited layout into a network again."""

from dataclasses import replace

from simcore.design.blocks import with_blocks_mended
from simcore.design.layout import Layout
from simcore.findings import Findings
from simcore.inputs.content import Inputs
from simcore.inputs.drawing import Trait
from simcore.routes.limits import limits_along
from simcore.routes.network import Network
from simcore.track.contacts import find_contacts
from simcore.track.junctions import find_junctions


def finished(layout: Layout, base: Network, findings: Findings) -> tuple[Inputs, Network]:
    """The edited network, and inputs whose timetable has the trips that run on it."""
    layout = with_blocks_mended(layout, findings)
    _report_unused(layout, base, findings)
    track, paths, changes = layout.track, layout.paths(layout.trips), layout.changed_limits
    contacts = base.contacts if track is base.track else find_contacts(track)
    is_alike = track is base.track and changes is base.changed_limits
    known = {(p.links, p.link_starts[0]): base.limits[p] for p in base.paths if is_alike}
    acceleration = base.settings.curve_acceleration
    limits = {
        path: known.get((path.links, path.link_starts[0]))
        or limits_along(path, acceleration, changes)
        for path in paths
    }
    network = replace(
        base,
        track=track,
        contacts=contacts,
        junctions=find_junctions(track, contacts, {link for path in paths for link in path.links}),
        stops=layout.stops,
        paths=paths,
        limits=limits,
        changed_limits=changes,
    )
    return replace(layout.inputs, is_designed=True), network


def _report_unused(layout: Layout, base: Network, findings: Findings) -> None:
    for number, edge in enumerate(layout.track.edges if layout.track is not base.track else ()):
        is_new = edge.share_with(Trait.ADDED) > 0.5
        if is_new and layout.driven.isdisjoint((2 * number, 2 * number + 1)):
            findings.warning(
                "design.unused",
                "no trip takes this new track. A trip keeps its stops, and takes new track only if "
                "that is shorter between two of them. Reroute a line over it, or add one.",
                at=edge.at(edge.length / 2),
            )
    for name in sorted(layout.stops.keys() - base.stops.keys() - layout.used_berths.keys()):
        stop = layout.stops[name]
        message = f"no trip calls at the new stop {stop.name}. Reroute a line to it, or add one."
        findings.warning("design.unused", message, at=stop.point)
