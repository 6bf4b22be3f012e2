"""Copies of the state that compiled code makes, for nested runs and for trials.

Numba cannot loop over the fields of a named tuple, so these kernels are generated from `State`.
"""

from typing import Any

from simcore.compiling.kernels import kernel, subroutine
from simcore.engine.state import NESTED_FIELDS, State, Trial


def _generated(parameters: str, expression: str) -> Any:
    return eval(f"lambda {parameters}: {expression}", globals())


@kernel
def _copy(source: Any, target: Any) -> None:
    for index in range(len(source)):
        target[index] = source[index]


_COPIES = ", ".join(f"_copy(source.{name}, target.{name})" for name in NESTED_FIELDS)
_IN_TRIAL = ", ".join(f"s.trial.{n}" if n in Trial._fields else f"s.{n}" for n in State._fields)

# Overwrites a nested run's state with that of the run above it. Both must be of the same size.
copy_state = subroutine(_generated("source, target", f"({_COPIES})"))
# The state as a trial sees it: with the trial's own tables where it has them.
trial_state = kernel(_generated("s", f"State({_IN_TRIAL})"))
