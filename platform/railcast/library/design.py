"""The Design page, where edits are drawn on the map. Its draft lives in the browser."""

import json
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.crypto import salted_hmac
from django.views.decorators.http import require_POST, require_safe

from railcast.accounts.models import User, user_of
from railcast.comparisons.starting import start_comparison
from railcast.library.edit_list import ListedEdits
from railcast.library.forms import DraftForm
from railcast.library.frame import framed
from railcast.refusals import RefusedError
from railcast.scenarios import variants
from railcast.scenarios.access import version_for
from railcast.scenarios.atlas import survey_of
from railcast.scenarios.models import Right, Version
from railcast.scenarios.sketching import board_json, require_fitting, sketch_json
from simcore.charts.placing_map import placing_map
from simcore.edits.design import USUAL_SUPPLEMENT
from simcore.edits.edit import Edit
from simcore.edits.kinds import parse_edit


@require_safe
def design(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version, user = version_for(request, scenario_id, number), user_of(request)
    generation = version.generations.only("id").order_by("id").last()
    survey = survey_of(generation.id) if generation else None
    whose = f"{user.id} {version.id} {version.created.isoformat()}"
    return framed(
        request,
        version,
        "design",
        map=survey and survey.track and placing_map(survey),
        draft_key=salted_hmac("draft", whose, algorithm="sha256").hexdigest()[:24],
        form=DraftForm(),
        edits=ListedEdits.of(version),
        against=_against(version, user),
        is_variant=variants.is_variant(version.scenario),
        supplement=f"{USUAL_SUPPLEMENT:g}",
    )


@require_safe
def board(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version = version_for(request, scenario_id, number)
    try:
        return HttpResponse(board_json(version, user_of(request)), "application/json")
    except RefusedError as refusal:
        return JsonResponse({"detail": str(refusal)}, status=409)


@require_POST
def check(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version = version_for(request, scenario_id, number)
    try:
        checked = sketch_json(version, user_of(request), _given_edits(request))
    except RefusedError as refusal:
        return JsonResponse({"detail": str(refusal)}, status=409)
    return HttpResponse(checked, "application/json")


@require_POST
def make_variant(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    """Also compares it, if that is asked for. A viewer may: the variant is their own."""
    version, user = version_for(request, scenario_id, number), user_of(request)
    form, against = DraftForm(request.POST), _against(version, user)
    if not form.is_valid():
        raise RefusedError(" ".join(f"{form[k].label}: {v[0]}" for k, v in form.errors.items()))
    edits = _fitting_edits(request, version)
    with transaction.atomic():
        name = form.cleaned_data["name"]
        variant = variants.create_variant(version, user, edits, name, base=against)
        if "compare" in request.POST:
            return redirect(start_comparison(against or version, variant, user, form.options()))
    messages.success(request, f"Saved as a variant. {variant.change}")
    return redirect("what-if", variant.scenario_id, variant.number)


@require_POST
def add_edits(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version = version_for(request, scenario_id, number, Right.EDIT)
    added = variants.add_edits(version, user_of(request), _fitting_edits(request, version))
    messages.success(request, added.change)
    return redirect("design", added.scenario_id, added.number)


def _against(version: Version, user: User) -> Version | None:
    """What a draft is compared with: a variant's base, or else the version. It must run."""
    base = version.scenario.base
    offered = [base, version] if base and base.scenario.allows(user, Right.VIEW) else [version]
    return next((each for each in offered if each.status != Version.Status.INVALID), None)


def _given_edits(request: HttpRequest) -> list[dict[str, Any]]:
    try:
        edits = json.loads(request.POST.get("edits", ""))
    except (ValueError, RecursionError):
        edits = None
    if not isinstance(edits, list) or not all(isinstance(each, dict) for each in edits):
        raise RefusedError("The draft cannot be read. Load the Design page anew.")
    return edits


def _fitting_edits(request: HttpRequest, version: Version) -> list[Edit]:
    if not (given := _given_edits(request)):
        raise RefusedError("The draft has no edits yet.")
    require_fitting(version, user_of(request), given)
    return [parse_edit(each) for each in given]
