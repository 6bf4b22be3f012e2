"""A version as an FMU, for other tools."""

from functools import lru_cache

from django.http import HttpResponseBase

from railcast.federations.checking import named_model
from railcast.pages.downloads import download
from railcast.refusals import RefusedError
from railcast.scenarios.models import Version
from simcore import RailcastError
from simcore.results.exporting import fmu_of


def fmu_download(version: Version) -> HttpResponseBase:
    version.require_checked()
    try:
        return download(f"{version}.fmu", _built(version, version.scenario.name))
    except RailcastError as error:
        raise RefusedError(f"{version} cannot be exported as an FMU: {error}") from None


@lru_cache(1)
def _built(version: Version, name: str) -> bytes:
    """Building takes seconds. The `name` is in the FMU, and may change."""
    return fmu_of(named_model(version))
