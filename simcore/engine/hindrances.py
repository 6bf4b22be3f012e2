"""Keeps account of the time that a vehicle loses, and to what.

A vehicle's forecast is when it would reach its next stop on an empty track, and with how much work.
Free running leaves the forecast unchanged, so a hindrance costs exactly as much as it moves it.
"""

from simcore.compiling.kernels import kernel
from simcore.engine.forecast import drive_freely
from simcore.engine.kinematics import NEAR, braking_distance
from simcore.engine.speeds import braking_target, free_acceleration, present_limit
from simcore.engine.state import (
    DUE,
    HALTING,
    ROAD_TRAFFIC,
    RUNNING,
    UNHINDERED,
    VEHICLE_AHEAD,
    MovementState,
    State,
)
from simcore.model.layout import Model
from simcore.model.records import NONE

_LEAST_LOSS = 1e-3  # s


@kernel
def account_for_hindrance(model: Model, state: State, number: int) -> None:
    """Called after each of the vehicle's events. Logs a hindrance when it ends."""
    movement, run = state.movements[number], state.run[0]
    cause = _cause(model, movement)
    visit = movement.visit if movement.leaving == NONE else movement.leaving
    if cause == movement.hindered_by and (cause == UNHINDERED or visit == movement.hindered_visit):
        return
    forecast, traction, braking = run.now, movement.traction, movement.braking
    if movement.phase != HALTING or movement.has_halted:
        ghost = state.ghost[0]
        drive_freely(model, movement, ghost)
        forecast, traction, braking = forecast + ghost.time, ghost.traction, ghost.braking
    plan, since = model.movements[number], movement.forecast
    is_coming = movement.call == model.courses[movement.course].first_call
    if is_coming and plan.starts_in_place:
        since = max(since, plan.departure)  # queueing within the layover loses nothing
    if movement.hindered_by != UNHINDERED and forecast - since >= _LEAST_LOSS:
        entry = state.hindrances[run.hindrance_count]
        run.hindrance_count += 1
        entry.visit, entry.cause = movement.hindered_visit, movement.hindered_by
        entry.seconds = forecast - since
        entry.traction = traction - movement.forecast_traction
        entry.braking = braking - movement.forecast_braking
    movement.hindered_by, movement.hindered_visit, movement.forecast = cause, visit, forecast
    movement.forecast_traction, movement.forecast_braking = traction, braking


@kernel
def _cause(model: Model, movement: MovementState) -> int:
    """What keeps the vehicle from running freely. No room past a junction is VEHICLE_AHEAD."""
    if movement.phase != RUNNING:
        return VEHICLE_AHEAD if movement.phase == DUE else UNHINDERED
    if movement.runs_freely:
        return UNHINDERED
    if movement.has_halted and movement.call == model.courses[movement.course].last_call:
        return UNHINDERED  # it has set down, and only moves up for its layover
    limit, braking = present_limit(model, movement), model.courses[movement.course].braking
    bound, _ = braking_target(model, movement, limit, model.calls[movement.call].position)
    stopping_point = movement.position + braking_distance(movement.speed, braking)
    if movement.acceleration >= free_acceleration(model, movement, limit, bound - stopping_point):
        return UNHINDERED
    if movement.held_by != NONE:
        return movement.held_by
    if stopping_point >= movement.kept_at - NEAR or movement.speed >= movement.pace - NEAR:
        return ROAD_TRAFFIC
    passage = model.passages[movement.passage]
    if movement.has_room and stopping_point >= passage.signal - NEAR:
        return len(model.controls) + passage.conflict
    return VEHICLE_AHEAD
