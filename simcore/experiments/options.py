"""What a run is asked to do."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from simcore.findings import RailcastError
from simcore.inputs.limits import MOST_REPLICATIONS
from simcore.threads import cores

USUAL_REPLICATIONS = 10
MOST_FOR_PRECISION = 1000


class OptionError(RailcastError, ValueError):
    """The options of a run are out of range, or contradict each other."""


@dataclass(frozen=True)
class RunOptions:
    """With both `replications` and `precision`, the first is the most that are run."""

    replications: int | None = None
    precision: float | None = None
    seed: int = 1
    jobs: int | None = None
    deterministic: bool = False
    trajectories: bool = False

    def __post_init__(self) -> None:
        if problems := list(self._problems()):
            raise OptionError("\n".join(problems))

    def _problems(self) -> Iterator[str]:
        if self.replications is not None and self.replications < 1:
            yield f"replications must be 1 or more, not {self.replications}."
        if (self.replications or 0) > MOST_REPLICATIONS:
            yield f"replications must be at most {MOST_REPLICATIONS:,}, not {self.replications:,}."
        if self.jobs is not None and self.jobs < 1:
            yield f"jobs must be 1 or more, not {self.jobs}."
        if self.precision is not None and not 0 < self.precision < 1:
            yield f"precision must lie between 0 and 1, like 0.1 for 10%, not {self.precision:g}."
        if self.deterministic and (self.precision or (self.replications or 1) > 1):
            yield "a deterministic run is one replication. Leave out replications and precision."

    def fitted(self, *, varies: bool) -> "RunOptions":
        """One replication if nothing varies, unless the user stated a count."""
        is_stated = self.replications and not self.precision
        return self if varies or is_stated else replace(self, replications=1)

    @property
    def most_replications(self) -> int:
        if self.deterministic:
            return 1
        return self.replications or (MOST_FOR_PRECISION if self.precision else USUAL_REPLICATIONS)

    @property
    def workers(self) -> int:
        return min(self.jobs or cores(), cores(), self.most_replications)
