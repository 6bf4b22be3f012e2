"""What the results of `advise` and `optimise` share."""

from simcore.publishing.files import Published
from simcore.results.footing import Footing
from simcore.results.trust.verdict import Trust
from simcore.scenario.scenario import Scenario
from simcore.studies.comparing import ComparisonResult


class CheckedTimetable:
    """`scenario` has a new timetable, and `comparison` is its check against the given one."""

    def __init__(
        self, scenario: Scenario, comparison: ComparisonResult, published: Published
    ) -> None:
        self.scenario, self.comparison, self.published = scenario, comparison, published

    @property
    def trust(self) -> Trust:
        return Trust.of_advice(self.comparison.base.trust, self.comparison.variant.trust)

    @property
    def footing(self) -> Footing:
        """What its check rests on, with the calibration of the scenario that was given."""
        return Footing.of_sweep(self.comparison.base.footing, [self.comparison.variant.footing])
