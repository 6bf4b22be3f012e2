"""Whether a version's federation can run on this server, and what it sets up."""

import hashlib
import json
from dataclasses import dataclass, replace
from typing import Literal

from railcast.embedded.fmus import installed_fmus
from railcast.federations.admitting import admit
from railcast.jobs.errands import made_by_a_worker
from railcast.refusals import RefusedError
from railcast.scenarios.generating import model_of
from railcast.scenarios.models import Version
from simcore import Finding, Scenario, ScenarioError
from simcore.cosim.plan import Plan
from simcore.cosim.reading import PlanFile
from simcore.findings import Findings
from simcore.inputs.files.recognition import FEDERATION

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
    # It is not stored with the version, since it changes with what is installed.
    installed = sorted((each.name, each.digest) for each in installed_fmus().values())
    state = hashlib.sha256(repr(installed).encode()).hexdigest()
    made = made_by_a_worker("federation", version.id, state, user=version.author_id)
    findings = tuple(Finding(**each) for each in json.loads(made))
    return Check("invalid" if findings else "ready", read_plan(version), findings)


def read_plan(version: Version) -> Plan | None:
    file = version.files.filter(role=FEDERATION).first()
    return PlanFile(file.content.read(), Findings()).read() if file else None


def named_model(version: Version) -> Scenario:
    if version.status == Version.Status.INVALID or not (scenario := model_of(version)[1]):
        raise RefusedError(f"{version} has errors. Its page lists them.")
    return replace(scenario, name=version.scenario.name)


def make_findings(version: Version, _: str) -> bytes:
    """What keeps the federation from running, as JSON."""
    try:
        admit(named_model(version), installed_fmus())
    except ScenarioError as error:
        return json.dumps([finding.as_dict() for finding in error.findings]).encode()
    return b"[]"


def _errors(version: Version) -> list[Finding]:
    return [finding for finding in version.listed_findings() if finding.severity == "error"]
