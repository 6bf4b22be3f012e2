"""A scenario's history, its name and tags, who may use it, and copying, archiving and deleting."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from railcast.accounts.models import user_of
from railcast.library import recipients
from railcast.library.forms import DetailsForm, SharingForm
from railcast.library.frame import framed
from railcast.pages.downloads import download, zipped
from railcast.runs.models import Run
from railcast.scenarios.access import scenario_for, version_for
from railcast.scenarios.dependants import work_kept_from, work_lost_with
from railcast.scenarios.differences import FileChanges
from railcast.scenarios.exporting import network_file
from railcast.scenarios.models import Right, Version
from railcast.scenarios.sharing import set_sharing
from railcast.scenarios.versions import copy_version, delete_scenario, restore_version

_PER_PAGE = 30


@require_safe
def history(request: HttpRequest, scenario_id: int) -> HttpResponse:
    newest = version_for(request, scenario_id, None)
    versions = newest.scenario.versions.select_related("author").defer("findings")
    page = Paginator(versions.order_by("-number"), _PER_PAGE).get_page(request.GET.get("page"))
    runs = Run.objects.visible_to(user_of(request)).filter(version__in=list(page)).listed()
    rows = [
        (each, _untold_changes(each), [run for run in runs if run.version_id == each.id])
        for each in page
    ]
    return framed(request, newest, "history", page=page, rows=rows)


@require_safe
def details(request: HttpRequest, scenario_id: int) -> HttpResponse:
    return _details_page(request, version_for(request, scenario_id, None))


@require_POST
def describe(request: HttpRequest, scenario_id: int) -> HttpResponse:
    scenario = scenario_for(request, scenario_id, Right.EDIT)
    form = DetailsForm(request.POST)
    if not form.is_valid():
        return _details_page(request, scenario.versions.latest(), form=form)
    scenario.name, scenario.tags = form.cleaned_data["name"], form.cleaned_data["tags"]
    scenario.save(update_fields=["name", "tags", "changed"])
    messages.success(request, "The name and the tags are saved.")
    return redirect("details", scenario_id)


@require_POST
def share(request: HttpRequest, scenario_id: int) -> HttpResponse:
    scenario, user = scenario_for(request, scenario_id, Right.MANAGE), user_of(request)
    form = SharingForm(request.POST, scenario, user)
    if not form.is_valid():
        return _details_page(request, scenario.versions.latest(), sharing=form)
    set_sharing(scenario, user, form.cleaned_data["everyone"], form.team_roles())
    messages.success(request, "The sharing is saved.")
    return redirect("details", scenario_id)


@require_POST
def archive(request: HttpRequest, scenario_id: int) -> HttpResponse:
    scenario = scenario_for(request, scenario_id, Right.MANAGE)
    scenario.is_archived = "archived" in request.POST
    scenario.save(update_fields=["is_archived"])
    return redirect("details", scenario_id)


def delete(request: HttpRequest, scenario_id: int) -> HttpResponse:
    scenario = scenario_for(request, scenario_id, Right.MANAGE)
    name = f"“{scenario}”"
    if request.method == "POST":
        delete_scenario(scenario)
        messages.success(request, f"Deleted {name}.")
        return redirect("library")
    lost = work_lost_with(scenario)
    context = {
        "subject": scenario,
        "name": name,
        "lost": lost,
        "kept": work_kept_from(scenario),
        "colleagues": sorted({each.user for each in lost} - {user_of(request).username}),
    }
    return render(request, "library/delete.html", context)


@require_POST
def revoke_link(request: HttpRequest, scenario_id: int, link_id: int) -> HttpResponse:
    scenario = scenario_for(request, scenario_id, Right.MANAGE)
    get_object_or_404(recipients.links_to(scenario), id=link_id).delete()
    messages.success(request, "The link no longer works.")
    return redirect("details", scenario_id)


@require_POST
def remove_address(request: HttpRequest, scenario_id: int, assessment_id: int) -> HttpResponse:
    scenario = scenario_for(request, scenario_id, Right.MANAGE)
    assessment = get_object_or_404(scenario.assessments.all(), id=assessment_id)
    recipients.remove_address(assessment.id, request.POST.get("address", ""))
    messages.success(request, f"That address gets no more reports of “{assessment.name}”.")
    return redirect("details", scenario_id)


@require_POST
def copy(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version = copy_version(version_for(request, scenario_id, number), user_of(request))
    messages.success(request, "This copy is yours, and private.")
    return redirect(version.scenario)


@require_http_methods(["GET", "HEAD", "POST"])
def restore(request: HttpRequest, scenario_id: int, number: int) -> HttpResponse:
    version = version_for(request, scenario_id, number, Right.EDIT)
    if request.method != "POST":
        changes = FileChanges.between(version.scenario.newest, version)
        return render(request, "library/restore.html", {"version": version, "changes": changes})
    restored = restore_version(version, user_of(request))
    messages.success(request, f"{restored.change} {FileChanges.made_by(restored)}")
    return redirect(version.scenario)


@require_safe
def export(request: HttpRequest, scenario_id: int, number: int) -> HttpResponseBase:
    version = version_for(request, scenario_id, number)
    return download(f"{version}.zip", zipped(version.read_files()))


@require_safe
def export_network(
    request: HttpRequest, scenario_id: int, number: int, name: str
) -> HttpResponseBase:
    return download(name, network_file(version_for(request, scenario_id, number), name))


def _untold_changes(version: Version) -> str:
    """The version's file changes in words, unless its own description names them."""
    changes = FileChanges.made_by(version)
    return "" if version.number == 1 or changes.are_named_in(version.change) else str(changes)


def _details_page(request: HttpRequest, newest: Version, **more: object) -> HttpResponse:
    scenario, user = newest.scenario, user_of(request)
    context: dict[str, object] = {
        "form": DetailsForm(initial={"name": scenario.name, "tags": ", ".join(scenario.tags)}),
        "sharing": SharingForm(None, scenario, user),
    }
    if scenario.allows(user, Right.MANAGE):
        links = recipients.links_to(scenario)
        visible = links.filter(run__in=Run.objects.visible_to(user))
        context["links"] = [(link, link in visible) for link in links]
        context["addresses"] = recipients.addresses_of(scenario)
    return framed(request, newest, "details", **(context | more))
