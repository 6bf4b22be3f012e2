"""What the two sides of a comparison run."""

from railcast.comparisons.models import Comparison
from railcast.runs.models import Run
from railcast.runs.reading import Results
from railcast.scenarios.atlas import stored_field
from railcast.scenarios.stored_edits import edits_of
from simcore.inputs.files.recognition import EDITS
from simcore.kpis.like_for_like import LikeForLike
from simcore.results.comparing_services import Side, compare_services
from simcore.results.headline import KpiLookup
from simcore.results.service_changes import ServiceChanges


def service_of(comparison: Comparison, alike: LikeForLike) -> ServiceChanges:
    return compare_services(_side(comparison.base), _side(comparison.variant), alike)


def planned_service_of(comparison: Comparison) -> ServiceChanges:
    """For a comparison that was stored without it: all but the like-for-like figures."""
    scopes = (Results.of(run).plan.scope for run in (comparison.base, comparison.variant))
    return service_of(comparison, LikeForLike(*scopes))


def _side(run: Run) -> Side:
    results = Results.of(run)
    plan = results.plan
    return Side(
        plan.schedule,
        KpiLookup(results.kpis()),
        plan.outline.name,
        stored_field(plan.generation_id, "facts__track_km"),
        plan.fleet.most_at_once,
        edits_of(run.version),
        dict(run.version.files.exclude(role=EDITS).values_list("name", "content_id")),
        {stop: each.point for stop, each in plan.outline.stops.items()},
        plan.prices,
    )
