"""What the service lets a federation do: run installed FMUs, on the worker's own machine."""

from collections.abc import Mapping
from pathlib import Path

from railcast.embedded.fmus import InstalledFmu
from simcore import RailcastError, Scenario, ScenarioError
from simcore.cosim.errors import require_extra
from simcore.cosim.preparing import Federation, prepare
from simcore.cosim.reading import PlanFile
from simcore.findings import Findings, quoted
from simcore.inputs.files.recognition import FEDERATION

_REMOTE = (
    "the service takes no remote federates, since it opens no port to other hosts. Name an "
    "installed fmu, or run this federation with `railcast federate`."
)


def admit(scenario: Scenario, installed: Mapping[str, InstalledFmu]) -> Federation:
    """Checks the federation without running any FMU. Raises `ScenarioError` with all faults."""

    def find(name: str) -> Path:
        if name not in installed:
            raise RailcastError(
                f"no FMU called {quoted(name)} is installed on this server, and an uploaded one "
                f"is never run. Installed: {', '.join(installed) or 'none'}."
            )
        return installed[name].file

    findings = Findings(FEDERATION)
    file = PlanFile(scenario.recipe.sources.content(FEDERATION), findings)
    for number, each in enumerate(plan.federate if (plan := file.read()) else ()):
        if each.remote:
            file.error("remote", ("federate", number, "remote"), _REMOTE)
    try:
        require_extra()
        federation = prepare(scenario, find)
    except ScenarioError as error:
        raise ScenarioError(dict.fromkeys([*findings, *error.findings])) from None
    except RailcastError as error:
        message = f"An administrator has to complete this server: {error}"
        findings.about("").error("federation.no_extra", message)
    if findings.has_errors_anywhere:
        raise ScenarioError(findings)
    return federation
