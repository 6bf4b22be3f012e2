"""Exports a scenario as a co-simulation FMU, for other tools."""

import io
import json
import os
import zipfile
from pathlib import Path

from simcore.cosim.connecting import connect
from simcore.cosim.network_device import start_of
from simcore.cosim.packing import packed
from simcore.cosim.preparing import prepare
from simcore.cosim.wiring import Wiring
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import begin
from simcore.findings import RailcastError
from simcore.inputs.files.recognition import FEDERATION
from simcore.scenario.scenario import Scenario

CONTENT, DESCRIPTION = "scenario.zip", "scenario.json"
_SCRIPT = b"""\
import ctypes
import sys

try:
    from simcore.results.exported import ExportedScenario
except ImportError:
    # PythonFMU would only say that it failed.
    needs = "Railcast with its extra cosim"
    print(f"This FMU needs {needs}, which {sys.executable} lacks.", file=sys.stderr)
    raise

# PythonFMU 0.7 runs this file for each instance, and then gives up a reference that it never took.
ctypes.pythonapi.Py_IncRef(ctypes.py_object(globals()))


class RailcastScenario(ExportedScenario):
    pass
"""


def export_fmu(scenario: Scenario, file: str | os.PathLike[str]) -> None:
    """Writes an FMU of FMI 2, for a Python with Railcast on x86-64 Linux or Windows."""
    content = fmu_of(scenario)
    try:
        Path(file).parent.mkdir(parents=True, exist_ok=True)
        Path(file).write_bytes(content)
    except OSError as error:
        raise RailcastError(f"{file} cannot be written: {error.strerror}.") from None


def fmu_of(scenario: Scenario) -> bytes:
    wired, wiring = with_ports(scenario)
    description = {
        "name": scenario.name,
        "settings": dict(scenario.recipe.overrides),
        "ports": {name: [port.kind, port.role] for name, port in wiring.ports.items()},
        "start": start_of(begin(wired, RunOptions(), 1)) / 1000,
        "stop": float(wiring.last_arrival) + 3600,
    }
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as files:
        for name, content in scenario.recipe.files.items():
            if not name.lower().endswith(".fmu"):
                files.writestr(name, content)
    resources = {
        CONTENT: archive.getvalue(),
        DESCRIPTION: json.dumps(description, default=str).encode(),
    }
    return packed("railcast_scenario", _SCRIPT, resources)


def with_ports(scenario: Scenario) -> tuple[Scenario, Wiring]:
    """They are those of the network that its federation file names, if it has one."""
    if FEDERATION not in scenario.recipe.sources:
        return connect(scenario, {}, [], [])
    federation = prepare(scenario, None)
    return federation.scenario, federation.wiring
