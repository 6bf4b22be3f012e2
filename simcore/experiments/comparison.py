"""Two scenarios, run side by side on the same random numbers."""

from collections.abc import Callable, Generator
from contextlib import closing

from simcore.experiments.deadlock import DeadlockError
from simcore.experiments.experiment import Experiment, HindranceLog
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import Replication
from simcore.kpis.differences import PairedDifferences
from simcore.kpis.estimates import kpi_frame
from simcore.kpis.like_for_like import LikeForLike
from simcore.kpis.passenger_hours import PassengerHours
from simcore.kpis.traffic import traffic_frame
from simcore.kpis.travels import Travels
from simcore.scenario.chance import varies
from simcore.scenario.scenario import Scenario


class Comparison:
    def __init__(
        self,
        base: Scenario,
        variant: Scenario,
        options: RunOptions,
        log_of: Callable[[Scenario], HindranceLog | None] = lambda _: None,
        base_source: Callable[[int], Replication] | None = None,
    ) -> None:
        self.varies = varies(base) or varies(variant)
        self.options = options = options.fitted(varies=self.varies)
        self.base = Experiment(base, options, base_source, log_of(base))
        self.variant = Experiment(variant, options, log=log_of(variant))
        self.differences = PairedDifferences(
            self.base.tally.rows, self.variant.tally.rows, kpi_frame
        )
        self.like_for_like = LikeForLike(self.base.tally.scope, self.variant.tally.scope)
        self.passenger_hours = PassengerHours()
        self.road_differences = None
        if self.base.traffic and self.variant.traffic:
            rows = self.base.traffic.rows, self.variant.traffic.rows
            self.road_differences = PairedDifferences(*rows, traffic_frame)

    @property
    def is_exact(self) -> bool:
        """Whether chance plays no part, so that a difference needs no interval."""
        return self.options.deterministic or not self.varies

    def run(self) -> Generator[tuple[Replication, Replication], None, None]:
        """Yields pairs of replications, until both sides have reached any precision."""
        with (
            closing(_named("the base", self.base)) as bases,
            closing(_named("the variant", self.variant)) as variants,
        ):
            for pair in zip(bases, variants, strict=True):
                if self.varies or self.base.count == 1:
                    self.differences.add(self.base.latest_kpis, self.variant.latest_kpis)
                    self.like_for_like.add(self.base.latest_day, self.variant.latest_day)
                    self._add_passengers(pair)
                if self.road_differences:
                    self.road_differences.add(self.base.latest_traffic, self.variant.latest_traffic)
                yield pair
                if self.base.precision_reached and self.variant.precision_reached:
                    return

    def _add_passengers(self, pair: tuple[Replication, Replication]) -> None:
        before, after = (day.journeys for day in pair)
        old, new = self.base.scenario.places, self.variant.scenario.places
        if before is not None and after is not None and old and new:
            self.passenger_hours.add(Travels.of(before, old), Travels.of(after, new))


def _named(side: str, experiment: Experiment) -> Generator[Replication, None, None]:
    try:
        yield from experiment.run(to_the_end=True)
    except DeadlockError as error:
        raise DeadlockError(f"In {side}: {error}", error.trips, error.time) from None
