"""The list of scenarios, and adding one."""

from functools import cache

from django.conf import settings
from django.db.models import OuterRef, Subquery
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from railcast.accounts.models import user_of
from railcast.pages.downloads import download, zipped
from railcast.scenarios.forms import UploadForm
from railcast.scenarios.models import Right, Scenario, Version
from railcast.scenarios.uploads import unpack
from railcast.scenarios.versions import create_scenario
from simcore.examples import EXAMPLES
from simcore.examples.blank import blank_files
from simcore.findings import Findings


def library(request: HttpRequest) -> HttpResponse:
    newest = Version.objects.filter(scenario=OuterRef("id")).order_by("-number")
    scenarios = Scenario.objects.allowing(user_of(request), Right.VIEW).order_by("-changed")
    scenarios = scenarios.annotate(status=Subquery(newest.values("status")[:1]))
    return render(request, "scenarios/library.html", {"scenarios": scenarios})


def upload(request: HttpRequest) -> HttpResponse:
    form = UploadForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        findings = Findings()
        files = unpack(form.cleaned_data["files"], findings)
        version = create_scenario(form.chosen_name(), user_of(request), files, findings)
        return redirect(version.scenario)
    context = {"form": form, "limit": settings.RAILCAST_UPLOAD_BYTES}
    return render(request, "scenarios/upload.html", context)


def templates(request: HttpRequest) -> HttpResponseBase:
    return download("railcast-templates.zip", zipped(blank_files()))


def example(request: HttpRequest) -> HttpResponseBase:
    return download("railcast-city.zip", _zipped_example())


@cache
def _zipped_example() -> bytes:
    return zipped(EXAMPLES["city"]())
