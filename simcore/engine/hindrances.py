"""Keeps account of the time that a vehicle loses, and to what.

A vehicle's forecast is when it would reach its next stop on an empty track. Free running leaves the
forecast unchanged, so what a hindrance costs is exactly how far it moves the forecast.
"""

from simcore.engine.compiling import kernel
from simcore.engine.kinematics import NEAR, braking_distance, catch_up
from simcore.engine.speeds import braking_target, free_acceleration, piece_duration, present_limit
from simcore.engine.state import DUE, HALTING, RUNNING, UNHINDERED, VEHICLE_AHEAD, State, Vehicle
from simcore.model.layout import Model

_LEAST_LOSS = 1e-3  # s


@kernel
def account_for_hindrance(model: Model, state: State, number: int) -> None:
    """Called after each of the vehicle's events. Logs a hindrance when it ends."""
    vehicle, run = state.vehicles[number], state.run[0]
    cause = _cause(model, vehicle)
    visit = vehicle.visit - 1 if vehicle.is_leaving else vehicle.visit
    if cause == vehicle.hindered_by and (cause == UNHINDERED or visit == vehicle.hindered_visit):
        return
    forecast = run.now
    if vehicle.phase != HALTING or vehicle.has_halted:
        forecast += _free_time_to_stop(model, vehicle, state.ghost[0])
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
    limit = present_limit(model, vehicle)
    bound, _ = braking_target(model, vehicle, limit, model.calls[vehicle.call].position)
    stopping_point = _stopping_point(model, vehicle)
    if vehicle.acceleration >= free_acceleration(model, vehicle, limit, bound - stopping_point):
        return UNHINDERED
    passage = model.passages[vehicle.passage]
    if vehicle.has_room and stopping_point >= passage.signal - NEAR:
        return passage.conflict
    return VEHICLE_AHEAD


@kernel
def _free_time_to_stop(model: Model, vehicle: Vehicle, ghost: Vehicle) -> float:
    """Drives a copy of the vehicle there, by the same rules."""
    ghost.course, ghost.zone, ghost.speed_ratio = vehicle.course, vehicle.zone, vehicle.speed_ratio
    ghost.time, ghost.position, ghost.speed = 0.0, vehicle.position, vehicle.speed
    stop = model.calls[vehicle.call].position
    while True:
        limit = present_limit(model, ghost)
        ghost.speed = min(ghost.speed, limit)
        bound, final_speed = braking_target(model, ghost, limit, stop)
        slack = bound - _stopping_point(model, ghost)
        ghost.acceleration = free_acceleration(model, ghost, limit, slack)
        if ghost.speed == 0.0 and ghost.acceleration == 0.0:
            return ghost.time
        catch_up(ghost, ghost.time + piece_duration(model, ghost, limit, slack, final_speed))


@kernel
def _stopping_point(model: Model, vehicle: Vehicle) -> float:
    return vehicle.position + braking_distance(vehicle.speed, model.courses[vehicle.course].braking)
