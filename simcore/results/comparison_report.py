"""The report.html of a comparison."""

from collections.abc import Sequence
from dataclasses import dataclass

from simcore.atlas.outline import Outline
from simcore.charts.design_changes import design_changes
from simcore.experiments.options import RunOptions
from simcore.findings import Finding
from simcore.inputs.settings.keys import MeasuredAt
from simcore.kpis.events import events_of_both
from simcore.results.changes import Changes
from simcore.results.footing import Footing
from simcore.results.passenger_gains import comparison_map, greatest_gains
from simcore.results.price import Price
from simcore.results.road_changes import RoadChanges, answer_of
from simcore.results.service_changes import OWN_LINE_KPIS, OWN_STOP_KPIS
from simcore.results.templating import render_file
from simcore.results.trust.verdict import Trust


@dataclass(frozen=True)
class ComparisonReport:
    """What a comparison's page and file show. Each pair is of the base and the variant."""

    names: tuple[str, str]
    changes: Changes
    roads: RoadChanges | None
    outlines: tuple[Outline, Outline]
    trust: Trust
    footing: Footing | None
    assumptions: Sequence[Finding]
    options: RunOptions
    kpi_at: tuple[MeasuredAt, MeasuredAt]
    has_roads_on_one_side: bool
    backdrop: str
    has_files: bool = False  # whether the other result files lie beside it

    def context(self) -> dict[str, object]:
        design = list(design_changes(*self.outlines))
        return vars(self) | {
            "answer": answer_of(self.changes, self.roads.changes if self.roads else None),
            "price": Price.of(self.changes),
            "outline": self.outlines[1],
            "map_of": lambda kpi: comparison_map(self.changes, self.outlines[1], kpi, design),
            "stop_gains": greatest_gains(self.changes),
            "events": events_of_both(*self.kpi_at),
            "OWN_LINE_KPIS": OWN_LINE_KPIS,
            "OWN_STOP_KPIS": OWN_STOP_KPIS,
        }

    def render(self) -> bytes:
        name, kpis = " against ".join(self.names[::-1]), self.changes.mapped_kpis()
        return render_file("comparison.html", "comparison", name, **self.context(), map_kpis=kpis)
