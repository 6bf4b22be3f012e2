"""Whether a version's federation can run on this server, and what it sets up."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from railcast.embedded.fmus import InstalledFmu, installed_fmus
from railcast.federations.admitting import admit
from railcast.refusals import RefusedError
from railcast.scenarios.generating import model_of
from railcast.scenarios.models import Version
from simcore import Finding, Scenario, ScenarioError
from simcore.cosim.plan import Plan
from simcore.cosim.reading import PlanFile
from simcore.findings import Findings
from simcore.inputs.recognition import FEDERATION

State = Literal["missing", "checking", "invalid", "ready"]


@dataclass(frozen=True)
class Check:
    """It has a `plan` whenever the file can be read, also if that cannot run."""

    status: State
    plan: Plan | None = None
    findings: tuple[Finding, ...] = ()


def check_federation(version: Version) -> Check:
    if not version.files.filter(role=FEDERATION).exists():
        return Check("missing")
    if version.status == Version.Status.CHECKING:
        return Check("checking")
    if version.status == Version.Status.INVALID:
        return Check("invalid", None, tuple(_errors(version)))
    return _checked(version, tuple(installed_fmus().values()))


def read_plan(version: Version) -> Plan | None:
    file = version.files.filter(role=FEDERATION).first()
    return PlanFile(file.content.read(), Findings()).read() if file else None


def named_model(version: Version) -> Scenario:
    if version.status == Version.Status.INVALID or not (scenario := model_of(version)[1]):
        raise RefusedError(f"{version} has errors. Its page lists them.")
    return replace(scenario, name=version.scenario.name)


@lru_cache(64)
def _checked(version: Version, installed: tuple[InstalledFmu, ...]) -> Check:
    """It is not stored, since it changes with what is installed."""
    try:
        return Check("ready", admit(named_model(version), {f.name: f for f in installed}).plan)
    except ScenarioError as error:
        return Check("invalid", read_plan(version), error.findings)


def _errors(version: Version) -> list[Finding]:
    return [finding for finding in version.listed_findings() if finding.severity == "error"]
