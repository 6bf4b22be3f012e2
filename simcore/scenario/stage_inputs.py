"""Hands each stage the part of the inputs that it reads. Only a change there rebuilds it."""

from dataclasses import replace

from simcore.inputs.content import Inputs
from simcore.inputs.tables.layovers import Layover
from simcore.inputs.timetable.selection import on_other_lines
from simcore.model.inputs import ModelInputs
from simcore.operations.inputs import DayInputs
from simcore.road_network.generation import RoadInputs
from simcore.routes.inputs import RouteInputs


def route_inputs(inputs: Inputs) -> RouteInputs:
    return RouteInputs(
        drawing=inputs.drawing,
        sites=inputs.sites,
        stop_map=inputs.stop_map,
        switch_orders=inputs.routes,
        settings=inputs.settings.network,
        driving_side=inputs.driving_side,
        feed=replace(inputs.timetable, trips=[]),
    )


def day_inputs(inputs: Inputs) -> DayInputs:
    operation = inputs.settings.operation
    return DayInputs(
        vehicle_types=inputs.vehicle_types,
        use_blocks=operation.use_blocks,
        unselected=on_other_lines(inputs.all_published, inputs.settings.timetable),
        layovers=inputs.layovers,
        usual_layover=Layover.usual(operation),
        max_layover=operation.max_layover,
        leaves_without_room=operation.no_room == "off_track",
        gap=operation.gap,
        equipment=inputs.equipment,
        station_tracks=inputs.alternatives,
        changes_tracks=inputs.settings.dispatch.policy != "planned",
        disruptions=inputs.disruptions,
    )


def road_inputs(inputs: Inputs) -> RoadInputs | None:
    if not inputs.roads:
        return None
    return RoadInputs(
        inputs.roads, inputs.settings.road, inputs.driving_side, inputs.drawing.is_map
    )


def model_inputs(inputs: Inputs) -> ModelInputs:
    return ModelInputs(
        halting=inputs.halting,
        running=inputs.running,
        entry_delays=inputs.entry_delays,
        boardings=inputs.boardings,
        places=inputs.places,
        operation=inputs.settings.operation,
        dispatch=inputs.settings.dispatch,
        road=inputs.settings.road,
        energy=inputs.settings.energy,
        has_heights=not inputs.drawing.is_map,
    )
