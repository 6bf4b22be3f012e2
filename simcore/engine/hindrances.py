"""Keeps account of the time that a vehicle loses, and to what.

A vehicle's forecast is when it would reach its next stop on an empty track. Free running leaves the
forecast unchanged, so what a hindrance costs is exactly how far it moves the forecast.
"""

import math

from simcore.engine.compiling import kernel
from simcore.engine.forecast import free_time_to
from simcore.engine.kinematics import NEAR, braking_distance
from simcore.engine.speeds import braking_target, free_acceleration, present_limit
from simcore.engine.state import (
    DUE,
    HALTING,
    ROAD_TRAFFIC,
    RUNNING,
    UNHINDERED,
    VEHICLE_AHEAD,
    State,
    Vehicle,
)
from simcore.model.layout import Model
from simcore.model.records import NONE

_LEAST_LOSS = 1e-3  # s


@kernel
def account_for_hindrance(model: Model, state: State, number: int) -> None:
    """Called after each of the vehicle's events. Logs a hindrance when it ends."""
    vehicle, run = state.vehicles[number], state.run[0]
    cause = _cause(model, vehicle)
    visit = vehicle.visit if vehicle.leaving == NONE else vehicle.leaving
    if cause == vehicle.hindered_by and (cause == UNHINDERED or visit == vehicle.hindered_visit):
        return
    forecast = run.now
    if vehicle.phase != HALTING or vehicle.has_halted:
        forecast += free_time_to(model, vehicle, state.ghost[0], math.inf)
    if vehicle.hindered_by != UNHINDERED and forecast - vehicle.forecast >= _LEAST_LOSS:
        entry = state.hindrances[run.hindrance_count]
        run.hindrance_count += 1
        entry.visit, entry.cause = vehicle.hindered_visit, vehicle.hindered_by
        entry.seconds = forecast - vehicle.forecast
    vehicle.hindered_by, vehicle.hindered_visit, vehicle.forecast = cause, visit, forecast


@kernel
def _cause(model: Model, vehicle: Vehicle) -> int:
    """What keeps the vehicle from running freely. A queue beyond a junction is vehicles ahead."""
    if vehicle.phase != RUNNING:
        return VEHICLE_AHEAD if vehicle.phase == DUE else UNHINDERED
    limit, braking = present_limit(model, vehicle), model.courses[vehicle.course].braking
    bound, _ = braking_target(model, vehicle, limit, model.calls[vehicle.call].position)
    stopping_point = vehicle.position + braking_distance(vehicle.speed, braking)
    if vehicle.acceleration >= free_acceleration(model, vehicle, limit, bound - stopping_point):
        return UNHINDERED
    if vehicle.held_by != NONE:
        return vehicle.held_by
    if stopping_point >= vehicle.kept_at - NEAR or vehicle.speed >= vehicle.pace - NEAR:
        return ROAD_TRAFFIC
    passage = model.passages[vehicle.passage]
    if vehicle.has_room and stopping_point >= passage.signal - NEAR:
        return len(model.controls) + passage.conflict
    return VEHICLE_AHEAD
