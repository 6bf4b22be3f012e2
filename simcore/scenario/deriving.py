"""Keeps what follows from a scenario alone, such as its schedule, beside its stages."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from simcore.cache.digests import has_digest
from simcore.scenario.scenario import Scenario

T = TypeVar("T")


def derived(derive: Callable[[Scenario], T]) -> Callable[[Scenario], T]:
    """Callers share the result, so none may change it.

    Only a scenario that was loaded from files has a digest. Variants and trials, of which a search
    makes thousands, are other objects and have none.
    """

    @wraps(derive)
    def kept_or_made(scenario: Scenario) -> T:
        return (scenario.cache.on_disk(derive) if has_digest(scenario) else derive)(scenario)

    return kept_or_made
