"""What a finished comparison shows, on its page and in its report.html."""

import json
from dataclasses import replace

from railcast.comparisons.concluding import changes_of, require_results
from railcast.comparisons.models import Comparison
from railcast.comparisons.roads import road_changes_of
from railcast.comparisons.sides import planned_service_of
from railcast.jobs.errands import made_by_a_worker
from railcast.refusals import RefusedError
from railcast.runs.reading import Results
from railcast.scenarios.models import Version
from simcore.results.comparison_report import ComparisonReport
from simcore.results.footing import assumptions_among


def report_of(comparison: Comparison) -> ComparisonReport:
    base, variant, changes = comparison.base, comparison.variant, changes_of(comparison)
    assumed = (assumptions_among(run.version.listed_findings()) for run in (variant, base))
    return ComparisonReport(
        names=_names(comparison),
        changes=replace(changes, service=changes.service or planned_service_of(comparison)),
        roads=road_changes_of(comparison),
        outlines=(Results.of(base).plan.outline, Results.of(variant).plan.outline),
        trust=comparison.trust,
        footing=comparison.footing,
        assumptions=next(filter(None, assumed), []),
        options=variant.options,
        kpi_at=(base.kpi_at, variant.kpi_at),
        has_roads_on_one_side=base.has_roads != variant.has_roads,
        backdrop=variant.version.backdrop,
    )


def report_html(comparison: Comparison) -> bytes:
    """Has a worker make the file. It holds the scenarios' names, so they are part of its key."""
    require_results(comparison)
    argument, run = json.dumps([comparison.id, *_names(comparison)]), comparison.variant
    return made_by_a_worker("comparison", run.version_id, argument, user=run.author_id)


def make_report(version: Version, argument: str) -> bytes:
    found = Comparison.objects.filter(id=json.loads(argument)[0], variant__version=version)
    if not (comparison := found.first()):
        raise RefusedError("This comparison has been deleted.")
    return report_of(comparison).render()


def _names(comparison: Comparison) -> tuple[str, str]:
    variant = comparison.name or comparison.variant.version.scenario.name
    return comparison.base.version.scenario.name, variant
