"""Finds the parts of a network whose vehicles can never affect each other."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Ints
from simcore.groups import connected_groups
from simcore.model.layout import Model
from simcore.model.records import NONE, as_array

_MOVEMENT, _COURSE, _RESOURCE, _CONTROL, _TRIP, _PLATFORM, _KINDS = range(7)


def parts_of_movements(model: Model) -> Ints:
    """Numbers the groups of movements that share no vehicle, track, control or platform.

    On tight track one dispatcher serves all, so there is just one part.
    """
    movements, courses = as_array(model.movements), as_array(model.courses)
    if model.trial_holds or not len(movements):
        return np.zeros(len(movements), dtype=np.int64)
    passages, claims = as_array(model.passages), as_array(model.claims)["resource"]
    numbers = np.arange(len(movements))
    first_visits, trips = np.unique(movements["first_visit"], return_inverse=True)
    sizes = passages["end_claim"] - passages["first_claim"]
    claimants = np.repeat(_owners(courses["first_passage"], passages), sizes)
    steps, gates, visits = (as_array(each) for each in (model.steps, model.gates, model.visits))
    ties = [
        (_MOVEMENT, numbers, _MOVEMENT, movements["next"]),
        (_MOVEMENT, numbers, _COURSE, movements["course"]),
        (_MOVEMENT, numbers, _TRIP, trips),
        (_TRIP, _owners(first_visits, visits), _PLATFORM, visits["platform"]),
        (_COURSE, _owners(courses["first_step"], steps), _RESOURCE, steps["resource"]),
        (_COURSE, claimants, _RESOURCE, claims),
        (_COURSE, claimants, _RESOURCE, claims ^ 1),
        (_COURSE, _owners(courses["first_gate"], gates), _CONTROL, gates["control"]),
    ]
    pairs = np.concatenate(
        [
            np.column_stack([one * _KINDS + first, other * _KINDS + second])[other > NONE]
            for first, one, second, other in ties
        ]
    )
    return connected_groups(int(pairs.max()) + 1, pairs)[numbers * _KINDS + _MOVEMENT]


def _owners(first_rows: Ints, table: NDArray[Any]) -> Ints:
    """The owner of each row of a table, given each owner's first row."""
    return np.maximum(np.searchsorted(first_rows, np.arange(len(table)), side="right") - 1, 0)
