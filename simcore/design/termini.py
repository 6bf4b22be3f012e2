"""Checks that a line's vehicles can turn round where it now ends."""

from dataclasses import replace

from simcore.design.layout import Layout
from simcore.design.traces import Trace
from simcore.findings import Findings
from simcore.inputs.drawing import Trait
from simcore.inputs.tables.layovers import Layover
from simcore.inputs.tables.vehicles import VehicleType
from simcore.names import as_length
from simcore.routes.connecting import Body, Connector
from simcore.routes.paths import appearing
from simcore.track.searching import Leg

_FURTHEST_TURN = 1500.0  # m of empty running


def with_turn_checked(
    layout: Layout, line: str, vehicle: VehicleType, ended: Trace, back: Trace, findings: Findings
) -> Layout:
    """Where vehicles cannot turn from `ended` to `back`, it warns and they leave the track."""
    track, inputs, last = layout.track, layout.inputs, ended.berths[-1].spot
    driven = layout.driven | ended.links | back.links
    stand = appearing(track, last, vehicle.length, ended.links)
    body, target = Body(vehicle.length, vehicle.bidirectional), back.berths[0].spot
    way = Connector(track, driven).connect(stand, body, {target: Leg(0.0, ())})
    is_unmapped = track.line(last.link).share_with(Trait.DOUBLED | Trait.ASSUMED)
    if is_unmapped or (way and way.metres <= _FURTHEST_TURN):
        return layout
    stop = layout.platforms[ended.stops[-1]]
    problem = f"would drive {as_length(way.metres)} to turn" if way else "cannot turn"
    findings.warning(
        "design.no_turn",
        f"line {line} {problem} at {stop.name}. A place to turn is assumed there, off the track. "
        "To try a real one, draw a crossover or a loop, and then the line.",
        at=stop.point,
    )
    rules, usual = inputs.layovers, Layover.usual(inputs.settings.operation)
    own = replace(rules.lookup(stop.id, line, default=usual), is_on_track=False)
    layovers = replace(rules, values=rules.values | {(stop.id, line): own})
    return replace(layout, inputs=replace(inputs, layovers=layovers))
