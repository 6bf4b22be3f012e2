"""A version as an FMU, for other tools."""

from django.http import HttpResponseBase

from railcast.federations.checking import named_model
from railcast.jobs.errands import made_by_a_worker
from railcast.pages.downloads import download
from railcast.refusals import RefusedError
from railcast.scenarios.models import Version
from simcore import RailcastError
from simcore.results.fmu_export import fmu_of


def fmu_download(version: Version) -> HttpResponseBase:
    version.require_checked()
    name = version.scenario.name  # it is in the FMU, and may change
    return download(
        f"{version}.fmu", made_by_a_worker("fmu", version.id, name, user=version.author_id)
    )


def make_fmu(version: Version, _: str) -> bytes:
    try:
        return fmu_of(named_model(version))
    except RailcastError as error:
        raise RefusedError(f"{version} cannot be exported as an FMU: {error}") from None
