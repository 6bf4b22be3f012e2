"""Each view adds a version with typical assumptions, and repeats a run or a study on it."""

from collections.abc import Callable

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from railcast.accounts.models import user_of
from railcast.comparisons.access import comparison_for, sweep_for
from railcast.comparisons.starting import start_comparison, start_sweep, start_variants
from railcast.refusals import RefusedError
from railcast.runs.access import run_for
from railcast.runs.lifecycle import start_run
from railcast.runs.models import Run
from railcast.scenarios.access import scenario_for, version_for
from railcast.scenarios.assuming import assume_typical_in_all, save_assumptions
from railcast.scenarios.models import Right, Version
from railcast.schedules.access import assessment_for
from railcast.schedules.assessing import assess_now
from railcast.studies.access import study_for
from railcast.studies.lifecycle import start_advice, start_capacity
from railcast.studies.models import Study
from simcore.experiments.options import RunOptions

_STARTS: dict[str, Callable[..., Study]] = {
    Study.Kind.ADVICE: start_advice,
    Study.Kind.CAPACITY: start_capacity,
}


@require_POST
def save(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version = version_for(request, scenario_id, number, Right.EDIT)
    messages.success(request, save_assumptions(version, user_of(request)).change)
    return redirect(version.scenario)


@require_POST
@transaction.atomic
def switch_version(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    [version] = _switched(request, version_for(request, scenario_id, number))
    return redirect(start_run(version, user_of(request), RunOptions()))


@require_POST
@transaction.atomic
def run_again(request: HttpRequest, run_id: int) -> HttpResponse:
    run = run_for(request, run_id)
    [version] = _switched(request, run.version)
    return redirect(start_run(version, user_of(request), _options_like(run)))


@require_POST
@transaction.atomic
def compare(request: HttpRequest, comparison_id: int) -> HttpResponse:
    old = comparison_for(request, comparison_id)
    base, variant = _switched(request, old.base.version, old.variant.version)
    if old.variant.home.base_id == old.base.version_id:  # so that later comparisons are fair too
        old.variant.home.base = base
        old.variant.home.save(update_fields=["base"])
    return redirect(start_comparison(base, variant, user_of(request), _options_like(old.base)))


@require_POST
@transaction.atomic
def sweep_again(request: HttpRequest, sweep_id: int) -> HttpResponse:
    old, user = sweep_for(request, sweep_id), user_of(request)
    options = _options_like(old.base)
    if old.names:
        versions = old.scenario.versions.filter(number__in=old.values).order_by("number")
        base, *variants = _switched(request, old.base.version, *versions)
        named = list(zip(old.names, variants, strict=True))
        return redirect(start_variants(base, user, named, (), options))
    [base] = _switched(request, old.base.version)
    return redirect(start_sweep(base, user, old.edit, old.varied, old.values, options))


@require_POST
@transaction.atomic
def study_again(request: HttpRequest, study_id: int) -> HttpResponse:
    old = study_for(request, study_id, Right.EDIT)
    if old.kind not in _STARTS:
        raise RefusedError("Switch to the typical assumptions on the scenario’s page.")
    [version] = _switched(request, old.version)
    options = old.options | ({"replications": None} if old.replications == 1 else {})
    return redirect(_STARTS[old.kind](version, user_of(request), **options))


@require_POST
@transaction.atomic
def assess(request: HttpRequest, assessment_id: int) -> HttpResponse:
    assessment = assessment_for(request, assessment_id, Right.EDIT)
    _switched(request, assessment.scenario.newest)
    assess_now(assessment)
    return redirect(assessment)


def _switched(request: HttpRequest, *versions: Version) -> list[Version]:
    for version in versions:
        scenario_for(request, version.scenario_id, Right.EDIT)
    made = assume_typical_in_all(versions, user_of(request))
    for version in dict.fromkeys(made):
        messages.success(request, f"{version} makes the typical assumptions.")
    return made


def _options_like(run: Run) -> RunOptions:
    """The run's options, but with the usual count if it had only one replication."""
    return run.options if run.most > 1 else RunOptions(seed=run.seed)
