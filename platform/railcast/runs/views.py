"""Starting, following, cancelling and deleting a run."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from railcast.accounts.models import user_of
from railcast.health import is_stranded
from railcast.runs.forms import RunForm
from railcast.runs.lifecycle import cancel_run, start_run
from railcast.runs.models import Run
from railcast.runs.plan import plan_of
from railcast.scenarios.access import scenario_for, version_for
from railcast.scenarios.models import Right, Scenario, Version
from railcast.scenarios.views import scenario_page


def run_for(request: HttpRequest, run_id: int, right: Right = Right.VIEW) -> Run:
    visible = Scenario.objects.allowing(user_of(request), Right.VIEW)
    run = get_object_or_404(Run.objects.filter(version__scenario__in=visible).listed(), id=run_id)
    if right > Right.VIEW:
        scenario_for(request, run.version.scenario_id, right)
    return run


@require_POST
def start(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version, form = version_for(request, scenario_id, number, Right.EDIT), RunForm(request.POST)
    if not form.is_valid() or version.status == Version.Status.INVALID:
        return scenario_page(request, version, run_form=form)
    return redirect(start_run(version, user_of(request), form.options()))


def unfinished_page(request: HttpRequest, run: Run) -> HttpResponse:
    """For a run with no results: one that is under way, has failed or was cancelled."""
    scenario = run.version.scenario
    context = {"scenario": scenario, "can_edit": scenario.allows(user_of(request), Right.EDIT)}
    return render(request, "runs/run.html", context | {"run": run})


def progress(request: HttpRequest, run_id: int) -> HttpResponse:
    run = run_for(request, run_id)
    if not run.is_active:
        return HttpResponseClientRefresh()
    if run.generation_id:
        plan_of(run.generation_id)  # read while the planner waits anyway
    context = {"run": run, "is_stranded": is_stranded(run.created)}
    return render(request, "runs/progress.html", context)


@require_POST
def cancel(request: HttpRequest, run_id: int) -> HttpResponse:
    run = run_for(request, run_id, Right.EDIT)
    cancel_run(run.id)
    return redirect(run)


def delete(request: HttpRequest, run_id: int) -> HttpResponse:
    run = run_for(request, run_id, Right.EDIT)
    if request.method != "POST":
        return render(request, "runs/delete.html", {"run": run, "scenario": run.version.scenario})
    with transaction.atomic():
        cancel_run(run.id)
        run.delete()
    messages.success(request, "The run is deleted.")
    return redirect(run.version.scenario)
