"""Retimes one junction by stretching the stages of its cycle.

A stage lasts from one change of any light to the next. Stretching keeps their order, so two lights
that were never green together stay apart.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from simcore.edits.edit import EditError
from simcore.findings import quoted
from simcore.inputs.roads.content import RoadLight

SHORTEST_GREEN = 5.0  # s

_LONGEST_INTERGREEN = 10.0  # s; a longer gap is a phase of its own, as for pedestrians
_DIGITS = 6


@dataclass
class _Stage:
    greens: frozenset[int]  # the lights, by their place
    length: float
    is_intergreen: bool = False


def retimed(
    lights: Sequence[RoadLight],
    main: RoadLight,
    cycle: float | None = None,
    green: float | None = None,
    offset: float | None = None,
) -> list[RoadLight]:
    """`green` and `offset` are those of `main`, which is one of the `lights`."""
    cycle, offset = cycle or main.cycle, main.offset if offset is None else offset
    if green and green > cycle:
        raise EditError(f"the cycle is only {cycle:g} s. Give less green, or a longer cycle.")
    starts = [  # a light that is always green must not cut a stage in two
        _within(light.offset - main.offset, main.cycle) if light.green < light.cycle else 0.0
        for light in lights
    ]
    ends = [_within(at + light.green, main.cycle) for at, light in zip(starts, lights, strict=True)]
    cuts = [*sorted({*starts, *ends}), main.cycle]
    stages, place = _stages(lights, starts, cuts), lights.index(main)
    if green is None or main.green == main.cycle:
        _stretch(stages, cycle)
    else:
        _stretch([stage for stage in stages if place in stage.greens], green)
        _stretch([stage for stage in stages if place not in stage.greens], cycle - green)
    greens = [sum(s.length for s in stages if own in s.greens) for own in range(len(lights))]
    greens[place] = green or greens[place]
    _check(lights, greens, stages, [end - start for start, end in pairwise(cuts)])
    moved = dict(zip(cuts, accumulate((s.length for s in stages), initial=offset), strict=True))
    return [
        replace(light, cycle=cycle, green=round(own, _DIGITS), offset=_within(moved[start], cycle))
        for light, own, start in zip(lights, greens, starts, strict=True)
    ]


def _within(time: float, cycle: float) -> float:
    return round(time % cycle, _DIGITS) % cycle


def _stages(
    lights: Sequence[RoadLight], starts: Sequence[float], cuts: Sequence[float]
) -> list[_Stage]:
    stages = []
    for start, end in pairwise(cuts):
        phases = (((start + end) / 2 - own) % cuts[-1] for own in starts)
        greens = (own for own, phase in enumerate(phases) if phase < lights[own].green)
        stages.append(_Stage(frozenset(greens), end - start))
    for index, stage in enumerate(stages):
        before, after = stages[index - 1], stages[(index + 1) % len(stages)]
        is_between = before.greens > stage.greens < after.greens
        stage.is_intergreen = is_between and stage.length <= _LONGEST_INTERGREEN
    return stages


def _stretch(stages: Sequence[_Stage], total: float) -> None:
    """Intergreens keep their length, unless there is nothing else."""
    free = [stage for stage in stages if not stage.is_intergreen] or stages
    spare = sum(stage.length for stage in free)
    factor = 1 + (total - sum(stage.length for stage in stages)) / spare
    if factor <= 0:
        raise EditError(
            f"the phases do not fit, since each needs {SHORTEST_GREEN:g} s and the gaps between "
            "them stay. Give a longer cycle, or another green time."
        )
    for stage in free:
        stage.length *= factor


def _check(
    lights: Sequence[RoadLight],
    greens: Sequence[float],
    stages: Sequence[_Stage],
    old_lengths: Sequence[float],
) -> None:
    times = [
        (f"the green of section {quoted(light.section)}", light.green, green)
        for light, green in zip(lights, greens, strict=True)
    ] + [
        ("the time when all lights are red", old, stage.length)
        for stage, old in zip(stages, old_lengths, strict=True)
        if not stage.greens
    ]
    for what, old, new in times:
        if new < min(old, SHORTEST_GREEN) - 10**-_DIGITS:
            raise EditError(
                f"{what} would shrink to {new:.1f} s, and needs {min(old, SHORTEST_GREEN):g} s. "
                "Give less green, or a longer cycle."
            )
