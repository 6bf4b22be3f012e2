"""Decides by nested simulation: each choice is tried on copies of the run, many times over.

Each level of nesting has its own state and a frame that says how far its decision has come, so the
whole tree of runs is worked through in one loop that allocates nothing.
"""

import math
from typing import NamedTuple

from simcore.arrays import Floats
from simcore.compiling.instructions import by_reference
from simcore.compiling.kernels import entry_point, kernel
from simcore.engine.copying import copy_state
from simcore.engine.loop import DECIDING, NEEDS_SPACE, run_until
from simcore.engine.nested_costs import cost_of
from simcore.engine.punctuality import Window
from simcore.engine.randomness import mix
from simcore.engine.redrawing import redraw
from simcore.engine.state import State
from simcore.model.layout import Model
from simcore.model.records import NONE, Records

_FEWEST_TO_DROP = 5  # samples
_CLEARLY = 3.0  # standard errors of the paired difference


class Nesting(NamedTuple):
    levels: int
    samples: int
    look_ahead: float
    shrinks: bool  # a deeper run ends with the one above it
    criterion: int
    window: Window


class Frame:
    """How far the decision at one level of nesting has come."""

    until: float
    key: int
    sample: int
    choice: int
    runs: int  # these two are counted over all decisions
    decisions: int


@entry_point
def decide(
    model: Model, states: tuple[State, ...], nesting: Nesting, frames: Records[Frame], costs: Floats
) -> int:
    """Returns which of the choices pending in `states[0]` is best, or NONE for want of space.

    `costs` goes by level, choice and sample, and is NaN for what was not tried.
    """
    model, level = by_reference(model), 0
    _open(by_reference(states[0]), nesting, frames[0], costs[0], math.inf)
    while True:
        frame, above = frames[level], by_reference(states[level])
        if _next_run(frame, above.run[0].choice_count, nesting.samples, costs[level]):
            below = by_reference(states[level + 1])
            copy_state(above, below)
            below.run[0].logs_pieces = below.run[0].logs_hindrances = False
            below.run[0].refers = level + 1 < nesting.levels
            below.run[0].nested_key = mix(frame.key, -1 - frame.sample)
            settle(below, frame.choice)
            redraw(model, below, mix(frame.key, frame.sample))
            frame.runs += 1
        else:
            best = _best(above.run[0].choice_count, costs[level])
            if level == 0:
                return best
            settle(above, best)
            level -= 1
        frame, below = frames[level], by_reference(states[level + 1])
        reason = run_until(model, below, frame.until)
        if reason == NEEDS_SPACE:
            return NONE
        if reason == DECIDING:
            level += 1
            _open(below, nesting, frames[level], costs[level], frame.until)
        else:
            below.run[0].now = frame.until
            above = by_reference(states[level])
            frame.decisions += below.run[0].decisions - above.run[0].decisions
            cost = cost_of(model, above, below, nesting.criterion, nesting.window)
            costs[level, frame.choice, frame.sample] = cost


@entry_point
def change_future(model: Model, state: State, key: int) -> None:
    redraw(by_reference(model), by_reference(state), key)


@kernel
def settle(state: State, choice: int) -> None:
    run = state.run[0]
    state.movements[run.pending].chosen, run.pending = state.choices[choice], NONE


@kernel
def _open(state: State, nesting: Nesting, frame: Frame, costs: Floats, latest: float) -> None:
    """Begins a decision. All choices share random numbers, which differ from the run's own."""
    run = state.run[0]
    frame.until = min(run.now + nesting.look_ahead, latest if nesting.shrinks else math.inf)
    frame.key, frame.sample, frame.choice = mix(run.nested_key, run.decisions), 0, NONE
    for choice in range(costs.shape[0]):
        for sample in range(costs.shape[1]):
            costs[choice, sample] = math.nan


@kernel
def _next_run(frame: Frame, count: int, samples: int, costs: Floats) -> bool:
    """Moves to the next choice and sample. False once samples run out or one choice is left."""
    while True:
        frame.choice += 1
        if frame.choice >= count:
            frame.choice, frame.sample = 0, frame.sample + 1
            racing = 0
            for choice in range(count):
                racing += _is_racing(choice, count, frame.sample, costs)
            if frame.sample == samples or racing <= 1:
                return False
        if _is_racing(frame.choice, count, frame.sample, costs):
            return True


@kernel
def _is_racing(choice: int, count: int, done: int, costs: Floats) -> bool:
    """Whether a choice is still tried: not dropped yet, and not clearly worse than another."""
    if done and math.isnan(costs[choice, done - 1]):
        return False
    for other in range(count if done >= _FEWEST_TO_DROP else 0):
        total = squares = 0.0
        for sample in range(done):
            difference = costs[choice, sample] - costs[other, sample]
            total, squares = total + difference, squares + difference * difference
        variance = max(squares - total * total / done, 0.0) / (done - 1)
        if total / done > _CLEARLY * math.sqrt(variance / done) + 1e-6:
            return False
    return True


@kernel
def _best(count: int, costs: Floats) -> int:
    """The cheapest of the choices with the most samples. A tie goes to the first on offer."""
    best, most, least = 0, 0, math.inf
    for choice in range(count):
        done, total = 0, 0.0
        while done < costs.shape[1] and not math.isnan(costs[choice, done]):
            done, total = done + 1, total + costs[choice, done]
        if done > most or (done == most and total < least - 1e-6):
            best, most, least = choice, done, total
    return best
