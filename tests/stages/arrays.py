"""Compares the engine's arrays of two scenarios."""

from dataclasses import is_dataclass

import numpy as np

from simcore.findings import Findings
from simcore.scenario.scenario import draft_from_files


def arrays_of(scenario):
    """By name. Records go field by field, since the bytes between their fields are arbitrary."""
    undisturbed = scenario.undisturbed and scenario.undisturbed.model
    whole = {"model": scenario.model, "undisturbed": undisturbed, "roads": scenario.roads}
    return dict(_flat("", whole))


def differences(one, other):
    first, second = arrays_of(one), arrays_of(other)
    return sorted(name for name in first | second if first.get(name) != second.get(name))


def afresh(scenario):
    """From the files that it would save, with no stage from memory."""
    return draft_from_files(scenario.name, scenario.recipe.as_files(), {}, Findings()).finish()


def _flat(name, value):
    if hasattr(value, "_asdict") or is_dataclass(value):
        value = value._asdict() if hasattr(value, "_asdict") else vars(value)
    if isinstance(value, np.ndarray) and value.dtype.names:
        value = {field: value[field] for field in value.dtype.names}
    if isinstance(value, dict):
        for key, each in value.items():
            yield from _flat(f"{name}.{key}", each)
    else:
        yield name, value.tobytes() if isinstance(value, np.ndarray) else value
