"""Meters the work at the wheels, for each kilogram of the vehicle.

Running resistance is taken to grow with the mass, so neither the vehicle's nor its load's is needed
here. `simcore/kpis` turns the work into kilowatt hours.
"""

from simcore.compiling.kernels import kernel, subroutine
from simcore.engine.state import MovementState, State
from simcore.model.layout import GRAVITY, Model
from simcore.model.records import NONE


@kernel
def meter(model: Model, movement: MovementState) -> None:
    """Adds the way since the last reading, over which the acceleration was constant."""
    metres, squared = movement.position - movement.metered_to, movement.speed * movement.speed
    if metres > 0.0:
        if len(model.heights) and model.courses[movement.course].first_height != NONE:
            _meter_on_slopes(model, movement, squared)
        else:
            _add(model, movement, metres, movement.metered_squared, squared, 0.0)
    movement.metered_to, movement.metered_squared = movement.position, squared


@kernel
def book_work(model: Model, state: State, number: int) -> None:
    """At a call, puts down to it the work since the one before."""
    movement = state.movements[number]
    course = model.courses[movement.course]
    work, start = state.leads[number], course.entry
    if movement.call != course.first_call:
        work, start = state.work[movement.visit], model.calls[movement.call - 1].position
    work.metres = model.calls[movement.call].position - start
    work.traction += movement.traction - movement.booked_traction
    work.braking += movement.braking - movement.booked_braking
    movement.booked_traction, movement.booked_braking = movement.traction, movement.braking


@subroutine
def _meter_on_slopes(model: Model, movement: MovementState, final_squared: float) -> None:
    """Slope by slope, or a hill and the way down from it would cancel."""
    course, start = model.courses[movement.course], movement.metered_to
    rate = (final_squared - movement.metered_squared) / (movement.position - start)
    step, squared = int(start / course.length), movement.metered_squared
    while start < movement.position:
        end = min((step + 1) * course.length, movement.position)
        row, metres = course.first_height + step, end - start
        rise = (model.heights[row + 1] - model.heights[row]) * metres / course.length
        _add(model, movement, metres, squared, squared + rate * metres, rise)
        start, squared, step = end, squared + rate * metres, step + 1


@kernel
def _add(
    model: Model, movement: MovementState, metres: float, before: float, after: float, rise: float
) -> None:
    """`before` and `after` are squares of the speed, which change evenly along the way."""
    resistance = model.rolling_resistance + model.air_resistance * 0.5 * (before + after)
    work = 0.5 * model.inertia * (after - before) + GRAVITY * rise + resistance * metres
    movement.traction += max(work, 0.0)
    movement.braking += max(-work, 0.0)
