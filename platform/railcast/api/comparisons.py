"""Comparisons and sweeps."""

from typing import Any, Literal

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from ninja import Router, Schema, Status
from ninja.pagination import paginate
from pydantic import Field

from railcast.accounts.models import user_of
from railcast.api.base import Body, FootedOut, Id, Replications, Seed
from railcast.comparisons import starting
from railcast.comparisons.access import comparison_for, sweep_for
from railcast.comparisons.concluding import (
    differences_csv,
    passenger_gains_csv,
    road_differences_csv,
    unmatched_csv,
)
from railcast.comparisons.models import Comparison, Sweep
from railcast.comparisons.reporting import report_html
from railcast.pages.downloads import download
from railcast.scenarios.access import version_for
from railcast.scenarios.models import Right
from simcore.charts.verdicts import Verdict
from simcore.experiments.options import RunOptions
from simcore.kpis.like_for_like import OF_TRIPS
from simcore.kpis.passenger_hours import OF_ALL_JOURNEYS
from simcore.results.passenger_changes import PassengerChanges
from simcore.results.passenger_gains import GAINS_FILE
from simcore.results.price import Price
from simcore.results.service_changes import ServiceChanges

router = Router(tags=["Comparisons"])


class _Runs(Body):
    replications: Replications | None = None
    seed: Seed = 1
    version: Id | None = None

    def options(self) -> RunOptions:
        return RunOptions(self.replications, seed=self.seed)


class NewComparison(_Runs):
    """The scenario in the address is the variant. Versions are the newest unless given."""

    base: Id
    base_version: Id | None = None


class NewSweep(_Runs):
    """`edit` is whole but for its key `varied`, which takes each of `values` in turn."""

    edit: dict[str, Any]
    varied: str = Field(max_length=40)
    values: list[float]


class NewVariants(_Runs):
    """The scenario in the address is the base. `variants` are scenarios, in their newest versions.

    Each of `policies` is the base under that dispatching policy.
    """

    variants: list[Id] = Field([], max_length=starting.MOST_VARIANTS)
    policies: list[Literal["planned", "priority", "nested"]] = Field([], max_length=3)


class DifferenceOut(Schema):
    mean: float
    half_width: float | None
    verdict: Verdict


class ComparisonOut(FootedOut):
    id: int
    base_run: int = Field(alias="base_id")
    variant_run: int = Field(alias="variant_id")
    value: float | None
    status: Literal["running", "done", "failed"]
    error: str
    answer: str = Field(alias="conclusion")
    calibration: str
    differences: dict[str, DifferenceOut]
    name: str
    service: ServiceChanges | None
    passengers: PassengerChanges | None
    price: str

    @staticmethod
    def resolve_price(comparison: Comparison) -> str:
        return str(Price.of(comparison.of_network) or "")

    @staticmethod
    def resolve_differences(comparison: Comparison) -> object:
        return {
            c.kpi: {"mean": c.difference[0], "half_width": c.difference[1], "verdict": c.verdict}
            for c in comparison.of_network.headline(
                [*comparison.headline, *OF_TRIPS, *OF_ALL_JOURNEYS]
            )
        }


class SweepOut(FootedOut):
    """Deleting its `scenario` deletes it. One of several variants has `names` and an `answer`."""

    id: int
    scenario: int = Field(alias="scenario_id")
    base_run: int = Field(alias="base_id")
    edit: dict[str, Any]
    varied: str
    values: list[float]
    is_active: bool
    stopped: str
    points: list[ComparisonOut]
    names: list[str]
    answer: str

    @staticmethod
    def resolve_answer(sweep: Sweep) -> str:
        variants = None if sweep.is_active else sweep.variants
        return sweep.trust.opening(variants.answer) if variants else ""


@router.post("/scenarios/{int:scenario_id}/comparisons", response={201: ComparisonOut})
def compare(request: HttpRequest, scenario_id: int, body: NewComparison) -> Status[Comparison]:
    variant = version_for(request, scenario_id, body.version, Right.EDIT)
    base = version_for(request, body.base, body.base_version)
    return Status(201, starting.start_comparison(base, variant, user_of(request), body.options()))


@router.get("/comparisons", response=list[ComparisonOut])
@paginate
def list_comparisons(request: HttpRequest) -> QuerySet[Comparison]:
    return Comparison.objects.visible_to(user_of(request)).order_by("-id")


@router.get("/comparisons/{int:comparison_id}", response=ComparisonOut)
def get_comparison(request: HttpRequest, comparison_id: int) -> Comparison:
    return comparison_for(request, comparison_id)


@router.get("/comparisons/{int:comparison_id}/differences.csv")
def get_differences(request: HttpRequest, comparison_id: int) -> HttpResponseBase:
    return download("differences.csv", differences_csv(comparison_for(request, comparison_id)))


@router.get("/comparisons/{int:comparison_id}/road_differences.csv")
def get_road_differences(request: HttpRequest, comparison_id: int) -> HttpResponseBase:
    found = comparison_for(request, comparison_id)
    return download("road_differences.csv", road_differences_csv(found))


@router.get("/comparisons/{int:comparison_id}/unmatched.csv")
def get_unmatched(request: HttpRequest, comparison_id: int) -> HttpResponseBase:
    return download("unmatched.csv", unmatched_csv(comparison_for(request, comparison_id)))


@router.get("/comparisons/{int:comparison_id}/passenger_gains.csv")
def get_passenger_gains(request: HttpRequest, comparison_id: int) -> HttpResponseBase:
    return download(GAINS_FILE, passenger_gains_csv(comparison_for(request, comparison_id)))


@router.get("/comparisons/{int:comparison_id}/report.html")
def get_comparison_report(request: HttpRequest, comparison_id: int) -> HttpResponseBase:
    return download("report.html", report_html(comparison_for(request, comparison_id)))


@router.delete("/comparisons/{int:comparison_id}", response={204: None})
def remove_comparison(request: HttpRequest, comparison_id: int) -> None:
    starting.delete_comparison(comparison_for(request, comparison_id, Right.EDIT))


@router.post("/scenarios/{int:scenario_id}/sweeps", response={201: SweepOut})
def sweep(request: HttpRequest, scenario_id: int, body: NewSweep) -> Status[Sweep]:
    base, user = version_for(request, scenario_id, body.version), user_of(request)
    started = starting.start_sweep(base, user, body.edit, body.varied, body.values, body.options())
    return Status(201, started)


@router.post("/scenarios/{int:scenario_id}/variants/sweeps", response={201: SweepOut})
def compare_variants(request: HttpRequest, scenario_id: int, body: NewVariants) -> Status[Sweep]:
    base, user = version_for(request, scenario_id, body.version), user_of(request)
    versions = [version_for(request, each, None) for each in dict.fromkeys(body.variants)]
    named, policies = starting.named_against(base, versions), list(dict.fromkeys(body.policies))
    return Status(201, starting.start_variants(base, user, named, policies, body.options()))


@router.get("/sweeps", response=list[SweepOut])
@paginate
def list_sweeps(request: HttpRequest) -> QuerySet[Sweep]:
    return Sweep.objects.visible_to(user_of(request)).order_by("-id")


@router.get("/sweeps/{int:sweep_id}", response=SweepOut)
def get_sweep(request: HttpRequest, sweep_id: int) -> Sweep:
    return sweep_for(request, sweep_id)


@router.post("/sweeps/{int:sweep_id}/cancel", response=SweepOut)
def cancel_sweep(request: HttpRequest, sweep_id: int) -> Sweep:
    starting.cancel_sweep(sweep_for(request, sweep_id, Right.EDIT))
    return sweep_for(request, sweep_id)
