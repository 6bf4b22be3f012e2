"""Makes a value fit for PostgreSQL."""

import math
from typing import Any

from simcore.inputs.files.text import normalised


def storable(value: Any) -> Any:
    """Cleans out NUL characters and non-finite numbers, which PostgreSQL's JSON refuses."""
    if isinstance(value, dict):
        return {storable(key): storable(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [storable(each) for each in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return normalised(value) if isinstance(value, str) else value
