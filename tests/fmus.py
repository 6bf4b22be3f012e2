"""Real FMUs of a fixed-cycle light, and federations around them."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import fmpy
import psutil
import pytest
import tomli_w

from simcore.examples.federation import federation

_VARIABLES = {
    "cycle": "parameter",
    "green_time": "parameter",
    "offset": "parameter",
    "crash_at": "parameter",
    "hang_at": "parameter",
    "probe": "input",
    "green_until": "output",
    "echo": "output",
}
_IN_PYTHON = """
from pythonfmu3 import Float64, Fmi3Causality, Fmi3Slave, Fmi3Variability

class Third(Fmi3Slave):
    def __init__(self, **arguments):
        super().__init__(**arguments)
        self.time, self.cycle, self.green_time, self.offset, self.green_until = 0, 60, 45, 0, 0
        self.register_variable(Float64("time", causality=Fmi3Causality.independent))
        for name in ("cycle", "green_time", "offset"):
            tunable = Fmi3Variability.tunable
            self.register_variable(
                Float64(name, causality=Fmi3Causality.parameter, variability=tunable)
            )
        self.register_variable(Float64("green_until", causality=Fmi3Causality.output))

    def do_step(self, time, step):
        now = round(time + step, 3)
        self.green_until = now - (now - self.offset) % self.cycle + self.green_time
        return True
"""


@cache
def example():
    return federation()


@cache
def in_c(version=2):
    if not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    with TemporaryDirectory() as scratch:
        library, file = Path(scratch, "light.so"), Path(scratch, "light.fmu")
        source = Path(__file__).parent / "cosim" / "light.c"
        options = ["-shared", "-fPIC", *["-DTHIRD"] * (version == 3)]
        header = Path(fmpy.__file__).parent / "c-code" / f"fmi{version}Functions.h"
        names = set(re.findall(r"(fmi\d[A-Z]\w+)TYPE", header.read_text()))
        refusing = Path(scratch, "refusing.c")
        refusing.write_text(
            "".join(f"__attribute__((weak)) int {n}() {{ return 3; }}\n" for n in names)
        )
        subprocess.run(["cc", *options, source, refusing, "-lm", "-o", library], check=True)
        with zipfile.ZipFile(file, "w") as fmu:
            platform = fmpy.platform_tuple if version == 3 else fmpy.platform
            fmu.write(library, f"binaries/{platform}/light{fmpy.sharedLibraryExtension}")
            fmu.writestr("modelDescription.xml", _description(version))
        return file.read_bytes()


def _description(version):
    rows = []
    for number, (name, role) in enumerate(_VARIABLES.items()):
        variability = "tunable" if role == "parameter" else "discrete"
        about = f'name="{name}" valueReference="{number}" causality="{role}"'
        about += f' variability="{variability}"'
        second = f'<ScalarVariable {about}><Real start="0"/></ScalarVariable>'
        rows.append(f'<Float64 {about} start="0"/>' if version == 3 else second)
    return (
        f'<fmiModelDescription fmiVersion="{version}.0" modelName="light" guid="1" '
        'instantiationToken="1"><CoSimulation modelIdentifier="light" '
        'canHandleVariableCommunicationStepSize="true"/>'
        f"<ModelVariables>{''.join(rows)}</ModelVariables><ModelStructure/></fmiModelDescription>"
    )


def in_python_for_fmi_3():
    with TemporaryDirectory() as scratch:
        Path(scratch, "third.py").write_text(_IN_PYTHON)
        command = [sys.executable, "-m", "pythonfmu3", "build", "-f", "third.py"]
        subprocess.run(command, cwd=scratch, check=True)
        return Path(scratch, "Third.fmu").read_bytes()


def write_federation(folder, files, **plan):
    folder.mkdir(exist_ok=True)
    for name, content in (files | {"federation.toml": tomli_w.dumps(plan).encode()}).items():
        (folder / name).write_bytes(content)
    return folder


def link(source, to, **more):
    return {"from": source, "to": to, **more}


def processes_in(folder):
    """Those of federations that had their scratch files there."""
    return [
        each
        for each in psutil.process_iter(["cmdline"])
        if any(word.startswith(f"{folder}{os.sep}railcast-") for word in each.info["cmdline"] or ())
    ]
