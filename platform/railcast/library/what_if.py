"""Making a variant, changing its edits, comparing it, and sweeping an edit."""

from urllib.parse import urlencode

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST, require_safe

from railcast.accounts.models import user_of
from railcast.comparisons.models import Comparison, Sweep
from railcast.comparisons.starting import (
    policy_edit,
    start_comparison,
    start_sweep,
    start_variants,
)
from railcast.dashboards.dispatching import POLICIES
from railcast.library.edit_forms import EditForm, SweepForm, sweepable
from railcast.library.edit_list import ListedEdits
from railcast.library.forms import CompareForm, VariantsForm
from railcast.library.frame import framed
from railcast.pages.forms import refusals_shown_in
from railcast.pages.queries import chosen
from railcast.refusals import RefusedError
from railcast.runs.forms import CountForm, stated_count
from railcast.scenarios import variants
from railcast.scenarios.access import version_for
from railcast.scenarios.models import Right, Scenario, Version
from railcast.scenarios.stored_edits import choices_of, survey_for
from simcore.charts.figure import Json
from simcore.charts.placing_map import placing_map
from simcore.experiments.options import RunOptions
from simcore.inputs.files.recognition import EDITS

_LISTED = 20


@require_safe
def what_if(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    return _page(request, version_for(request, scenario_id, number))


@require_POST
def make_variant(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    """A viewer may: the variant is their own, and the base stays as it is."""
    base = version_for(request, scenario_id, number)
    form = _form(request, base, EditForm)
    if form.is_valid():
        with refusals_shown_in(form):
            return _shown(request, variants.create_variant(base, user_of(request), [form.edit]))
    return _page(request, base, form=form)


@require_POST
def add_edit(request: HttpRequest, scenario_id: int) -> HttpResponse:
    version = version_for(request, scenario_id, None, Right.EDIT)
    form = _form(request, version, EditForm)
    if form.is_valid():
        with refusals_shown_in(form):
            return _shown(request, variants.add_edit(version.scenario, user_of(request), form.edit))
    return _page(request, version, form=form)


@require_POST
def remove_edit(request: HttpRequest, scenario_id: int, number: int, place: int) -> HttpResponse:
    version = version_for(request, scenario_id, number, Right.EDIT)
    shown = _shown(request, variants.remove_edit(version, user_of(request), place))
    if line := request.POST.get("unfolded"):
        shown["Location"] += f"?{urlencode({'unfolded': line})}"
    return shown


@require_POST
def compare(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    variant, user = version_for(request, scenario_id, number, Right.EDIT), user_of(request)
    form = CompareForm(request.POST, variant, user)
    if form.is_valid():
        with refusals_shown_in(form):
            return redirect(
                start_comparison(form.cleaned_data["base"], variant, user, form.options())
            )
    return _page(request, variant, compare_form=form)


@require_POST
def compare_policy(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    """Makes a variant with another dispatching policy, and compares the two."""
    base, user = version_for(request, scenario_id, number), user_of(request)
    form, policy = CountForm(request.POST), request.POST.get("policy", "")
    if not form.is_valid() or policy not in POLICIES:
        raise RefusedError("Choose a policy on a run's Dispatching page.")
    options = RunOptions(form.cleaned_data["replications"], seed=form.cleaned_data["seed"])
    with transaction.atomic():
        variant = variants.create_variant(base, user, [policy_edit(policy)])
        return redirect(start_comparison(base, variant, user, options))


@require_POST
def compare_variants(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    base, user = version_for(request, scenario_id, number), user_of(request)
    form = VariantsForm(request.POST, base, user)
    if form.is_valid():
        named = form.variants()
        with refusals_shown_in(form):
            return redirect(start_variants(base, user, named, form.policies(), form.options()))
    return _page(request, base, variants_form=form)


@require_POST
def sweep(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    base = version_for(request, scenario_id, number)
    form = _form(request, base, SweepForm)
    if form.is_valid():
        assert isinstance(form, SweepForm)
        data, edit = form.cleaned_data, form.edit.as_dict()
        options = RunOptions(stated_count(form), seed=data["seed"])
        with refusals_shown_in(form):
            return redirect(
                start_sweep(base, user_of(request), edit, form.varied, data["values"], options)
            )
    return _page(request, base, form=form, is_sweep=True)


def _form(request: HttpRequest, version: Version, form_class: type[EditForm]) -> EditForm:
    data = request.POST if request.method == "POST" else None
    choices = choices_of(version)
    kind = choices.kinds[chosen(request, "kind", list(choices.kinds))]
    if form_class is SweepForm and not sweepable(kind):
        raise RefusedError("This change has no number to sweep. Make a variant, and compare it.")
    return form_class(data, kind, choices)


def _map(version: Version) -> Json | None:
    survey = survey_for(version)
    return placing_map(survey) if survey else None


def _shown(request: HttpRequest, version: Version) -> HttpResponse:
    messages.success(request, version.change)
    return redirect("what-if", version.scenario_id, version.number)


def _page(request: HttpRequest, version: Version, **more: object) -> HttpResponse:
    user, scenario, choices = user_of(request), version.scenario, choices_of(version)
    kind = chosen(request, "kind", list(choices.kinds))
    can_sweep = bool(sweepable(choices.kinds[kind]))
    is_sweep = can_sweep and "sweep" in request.GET
    visible = Scenario.objects.allowing(user, Right.VIEW)
    comparisons = Comparison.objects.visible_to(user).filter(variant__home=scenario, sweep=None)
    form = (SweepForm if is_sweep else EditForm)(None, choices.kinds[kind], choices)
    if request.GET.get("typed_for") == kind:  # another kind's fields mean something else
        form.start_from(request.GET)
    findings = version.listed_findings()
    listed_in = {EDITS, *version.files.filter(role=EDITS).values_list("name", flat=True)}
    context = {
        "edits": ListedEdits.of(version),
        "errors": [finding for finding in findings if finding.severity == "error"],
        "warnings": [f for f in findings if f.severity == "warning" and f.file in listed_in],
        "is_variant": variants.is_variant(scenario),
        "kinds": {name: each.title for name, each in choices.kinds.items()},
        "kind": kind,
        "can_sweep": can_sweep,
        "is_sweep": is_sweep,
        "form": form,
        "map": form.is_placed_on_map and _map(version),
        "compare_form": CompareForm(None, version, user),
        "variants_form": VariantsForm(None, version, user),
        "comparisons": comparisons.listed().order_by("-id")[:_LISTED],
        "variants": visible.filter(base__scenario=scenario, sweep=None, is_archived=False)[
            :_LISTED
        ],
        "sweeps": Sweep.objects.visible_to(user).filter(base__version__scenario=scenario)[:_LISTED],
    }
    return framed(request, version, "what_if", **(context | more))
