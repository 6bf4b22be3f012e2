"""The first two stages: the track, and the routes on it."""

from typing import NamedTuple

from simcore.cache.stages import StageCache
from simcore.findings import Findings
from simcore.inputs.content import Inputs
from simcore.inputs.timetable.trips import Trip
from simcore.routes.feeds.cutting import CutTrip
from simcore.routes.laying import lay_routes
from simcore.routes.network import Network
from simcore.scenario.stage_inputs import route_inputs
from simcore.track.graph import Track
from simcore.track.laying import lay_track, only_track


class Laid(NamedTuple):
    network: Network
    trips: list[Trip]  # as far as the track carries them
    cut: list[CutTrip]


def drawn_track(inputs: Inputs, cache: StageCache, findings: Findings) -> Track:
    own = only_track(inputs.drawing), inputs.settings.network.snap_distance, inputs.driving_side
    return cache.on_disk(lay_track)(*own, findings)


def lay_network(inputs: Inputs, cache: StageCache, findings: Findings) -> Laid | None:
    """None with neither track nor roads."""
    if not (inputs.drawing.has_track or inputs.has_roads_alone):
        return None
    findings = about_the_track(inputs, findings)
    track, trips = drawn_track(inputs, cache, findings), inputs.timetable.trips
    own = inputs.published, inputs.vehicle_types, inputs.speed_limits, route_inputs(inputs)
    return Laid(*lay_routes(track, trips, *own, cache, findings))


def about_the_track(inputs: Inputs, findings: Findings) -> Findings:
    return findings.about(inputs.drawing.file) if inputs.drawing.has_track else findings
