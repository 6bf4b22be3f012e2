"""Compares two scenarios, and writes the results."""

import os
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import cached_property
from pathlib import Path
from typing import Any

import polars as pl

from simcore.atlas.backdrop import backdrop
from simcore.atlas.causes import log_for_lights
from simcore.atlas.outline import Outline
from simcore.experiments.comparison import Comparison
from simcore.experiments.experiment import Experiment
from simcore.experiments.options import RunOptions
from simcore.inputs.files.recognition import EDITS
from simcore.kpis.calculator import KPIS
from simcore.kpis.traffic import ROAD_KPIS
from simcore.notebook.cards import comparison_card
from simcore.output import staged, write_summary
from simcore.results.changes import Changes
from simcore.results.comparing_services import Side, compare_services
from simcore.results.comparison_report import ComparisonReport
from simcore.results.fleet import Fleet
from simcore.results.footing import Footing, assumptions_among
from simcore.results.headline import KpiLookup
from simcore.results.passenger_changes import PassengerChanges
from simcore.results.passenger_gains import GAINS_FILE, gains_frame
from simcore.results.price import Price
from simcore.results.road_changes import RoadChanges, answer_of
from simcore.results.service_changes import ServiceChanges, unmatched_rows
from simcore.results.tables import write_tables
from simcore.results.trust.verdict import Trust
from simcore.scenario.scenario import Scenario
from simcore.studies.running import RunResult, check_destination, roads_of, writing

_OPTIONAL_FILES = ("road_differences.csv", "unmatched.csv", GAINS_FILE)


class ComparisonResult:
    """The outcome of `compare`. `base` and `variant` are the results of its two runs."""

    def __init__(self, comparison: Comparison, base_trust: Trust | None = None) -> None:
        self._comparison = comparison
        self.base = RunResult(comparison.base, base_trust)
        self.variant = RunResult(comparison.variant)

    @property
    def trust(self) -> Trust:
        """That of the weaker side."""
        return Trust.of_comparison(self.base.trust, self.variant.trust)

    @property
    def footing(self) -> Footing:
        """What the two rest on. As text, it is the caveat at the top of the report."""
        return Footing.of_comparison(self.base.footing, self.variant.footing)

    @cached_property
    def differences(self) -> pl.DataFrame:
        """The rows of differences.csv."""
        return self._comparison.differences.frame()

    @cached_property
    def road_differences(self) -> pl.DataFrame | None:
        """The rows of road_differences.csv, if both sides have roads."""
        differences = self._comparison.road_differences
        return differences.frame() if differences else None

    @cached_property
    def _roads(self) -> RoadChanges | None:
        base, variant = roads_of(self.base), roads_of(self.variant)
        if not (base and variant) or self.road_differences is None:
            return None
        return RoadChanges(base, variant, self.road_differences, self._comparison.is_exact)

    @cached_property
    def unmatched(self) -> pl.DataFrame:
        """The rows of unmatched.csv: the figures of lines and stops that only one side has."""
        return unmatched_rows(self.base.kpis, self.variant.kpis)

    @cached_property
    def passenger_gains(self) -> pl.DataFrame | None:
        """The rows of passenger_gains.csv, if both sides have demand."""
        return gains_frame(changes_of(self))

    @cached_property
    def _passengers(self) -> PassengerChanges | None:
        pair = self._comparison
        demands = pair.base.scenario.patronage, pair.variant.scenario.patronage
        base, variant = (each.source if each else "" for each in demands)
        return PassengerChanges.of((base, variant), pair.passenger_hours, is_exact=pair.is_exact)

    @cached_property
    def _service(self) -> ServiceChanges:
        pair = self._comparison
        sides = _side(pair.base, self.base), _side(pair.variant, self.variant)
        return compare_services(*sides, pair.like_for_like)

    @property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        base, variant = self.base.summary, self.variant.summary
        trams, roads = changes_of(self), road_changes_of(self)
        changes = [*trams.of_passengers(), *trams.headline(), *(roads.headline() if roads else [])]
        return {
            **{key: base[key] for key in ("railcast", "replications", "seed", "deterministic")},
            "varies": self._comparison.varies,
            "precision_reached": base["precision_reached"] and variant["precision_reached"],
            "trust": self.trust.as_dict(),
            "answer": self.trust.opening(answer_of(trams, roads.changes if roads else None)),
            "service": self._service.as_dict(),
            **({"passengers": self._passengers.as_dict()} if self._passengers else {}),
            "price": price.as_dict() if (price := Price.of(trams)) else None,
            "verdicts": {change.kpi: change.verdict for change in changes},
            "base": base,
            "variant": variant,
        }

    def _repr_html_(self) -> str:
        names = self._comparison.base.scenario.name, self._comparison.variant.scenario.name
        changes = changes_of(self), road_changes_of(self)
        return comparison_card(names, *changes, self.trust, self.footing).html()


def changes_of(result: ComparisonResult) -> Changes:
    frames = (result.base.kpis, result.variant.kpis, result.differences)
    base, variant, differences = map(KpiLookup, frames)
    is_exact = result._comparison.is_exact
    return Changes(base, variant, differences, is_exact, result._service, result._passengers)


def network_changes_of(result: ComparisonResult) -> Changes:
    """Only the network's figures, of trams and of roads together."""
    trams, roads = changes_of(result), road_changes_of(result)
    parts = [(trams, KPIS), *([(roads.changes, ROAD_KPIS)] if roads else [])]
    base, variant, differences = (
        KpiLookup.of_network(
            {kpi: getattr(part, side).get(kpi) for part, kpis in parts for kpi in kpis}
        )
        for side in ("base", "variant", "differences")
    )
    return Changes(base, variant, differences, trams.exact, trams.service, trams.passengers)


def road_changes_of(result: ComparisonResult) -> RoadChanges | None:
    return result._roads


def compare(
    base: Scenario,
    variant: Scenario,
    *,
    replications: int | None = None,
    precision: float | None = None,
    seed: int = 1,
    jobs: int | None = None,
    deterministic: bool = False,
    out: str | os.PathLike[str] | None = None,
    trajectories: bool = False,
    progress: Callable[[int], object] | None = None,
) -> ComparisonResult:
    """Runs both scenarios on the same random numbers. The options are those of `run`."""
    options = RunOptions(replications, precision, seed, jobs, deterministic, trajectories)
    check_destination(options, out)
    # Only each side's own files rank its lights.
    comparison = Comparison(
        base, variant, options, lambda side: log_for_lights(side) if out else None
    )
    return carry_out(comparison, out, progress)


def carry_out(
    comparison: Comparison,
    out: str | os.PathLike[str] | None,
    progress: Callable[[int], object] | None = None,
) -> ComparisonResult:
    result = ComparisonResult(comparison)
    with ExitStack() as stack:
        folder, writers = None, []
        if out is not None:
            folder = stack.enter_context(staged(Path(out), replaces=_OPTIONAL_FILES))
            for name, side in (("base", result.base), ("variant", result.variant)):
                writers.append(stack.enter_context(writing(side, Path(out, name))))
        for pair in stack.enter_context(closing(comparison.run())):
            for write, replication in zip(writers, pair, strict=False):
                write(replication)
            if progress:
                progress(pair[0].number)
        if folder:
            _write_totals(comparison, result, folder)
    return result


def _write_totals(comparison: Comparison, result: ComparisonResult, folder: Path) -> None:
    write_tables(folder, {"differences.csv": result.differences})
    write_tables(folder, {"road_differences.csv": result.road_differences})
    write_tables(folder, {"unmatched.csv": result.unmatched if result.unmatched.height else None})
    write_tables(folder, {GAINS_FILE: result.passenger_gains})
    write_summary(folder, result.summary)
    base, variant = comparison.base.scenario, comparison.variant.scenario
    report = ComparisonReport(
        names=(base.name, variant.name),
        changes=changes_of(result),
        roads=road_changes_of(result),
        outlines=(Outline.of(base), Outline.of(variant)),
        trust=result.trust,
        footing=result.footing,
        assumptions=assumptions_among(variant.findings) or assumptions_among(base.findings),
        options=comparison.options,
        kpi_at=(comparison.base.tally.scope.at, comparison.variant.tally.scope.at),
        has_roads_on_one_side=bool(comparison.base.traffic) != bool(comparison.variant.traffic),
        backdrop=backdrop(variant),
        has_files=True,
    )
    (folder / "report.html").write_bytes(report.render())


def _side(run: Experiment, result: RunResult) -> Side:
    scenario, files = run.scenario, run.scenario.recipe.files
    return Side(
        run.schedule,
        KpiLookup(result.kpis),
        scenario.stop_name,
        sum(edge.length for edge in scenario.network.track.edges) / 1000,
        Fleet.of(scenario.day).most_at_once,
        scenario.recipe.edits,
        {name: content for name, content in files.items() if Path(name).name.lower() != EDITS},
        {stop: scenario.network.stop(stop).point for stop in run.schedule.stop_names},
        scenario.inputs.settings.cost.prices(),
    )
