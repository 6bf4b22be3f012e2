"""The wrapper for co-simulation FMUs of FMI 2 and 3."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import fmpy
from fmpy.fmi2 import FMU2Slave
from fmpy.fmi3 import FMU3Slave

from simcore.cosim.errors import FederationError
from simcore.cosim.platforms import binaries_in
from simcore.cosim.values import Kind, Port, Value, seconds
from simcore.findings import RailcastError

_KINDS: dict[str, Kind] = {
    **{f"{sign}Int{bits}": "integer" for sign in ("", "U") for bits in (8, 16, 32, 64)},
    **{"Integer": "integer", "Enumeration": "integer", "Boolean": "boolean", "String": "text"},
    **{"Real": "real", "Float32": "real", "Float64": "real"},
}


class Fmu:
    """Reading one runs none of its code."""

    def __init__(self, file: Path) -> None:
        self._file = str(file.resolve())
        try:
            self._description = description = fmpy.read_model_description(
                self._file, validate=False
            )
            binaries = binaries_in(file)
        except Exception as error:  # FMPy raises whatever its zip and XML readers do
            raise RailcastError(f"{file.name} is no readable FMU ({error}).") from None
        self._is_third = str(description.fmiVersion).startswith("3.")
        if not (self._is_third or description.fmiVersion == "2.0") or not description.coSimulation:
            raise RailcastError(
                f"{file.name} is no co-simulation FMU of FMI 2 or 3. Export it as one."
            )
        folder = fmpy.platform_tuple if self._is_third else fmpy.platform
        if binaries.get(folder) not in (folder, fmpy.platform_tuple):
            raise RailcastError(
                f"{file.name} has no binary for {fmpy.platform_tuple} in binaries/{folder}. It has "
                f"{' and '.join(sorted({*binaries.values()})) or 'none at all'}. Build it for this "
                "platform, or let it join from a host that it runs on."
            )
        self._variables = {
            each.name: each
            for each in description.modelVariables
            if each.type in _KINDS
            and not each.dimensions
            and each.causality in ("input", "output", "parameter")
        }
        self.ports = {name: _port(each) for name, each in self._variables.items()}
        self.takes_any_step = bool(description.coSimulation.canHandleVariableCommunicationStepSize)
        self._slave: Any = None

    def load(self, name: str, folder: Path) -> None:
        description = self._description
        with _calling("loading"):
            self._slave = (FMU3Slave if self._is_third else FMU2Slave)(
                guid=description.guid,
                unzipDirectory=fmpy.extract(self._file, str(folder)),
                modelIdentifier=description.coSimulation.modelIdentifier,
                instanceName=name,
            )

    @contextmanager
    def instance(self, start: float, parameters: Mapping[str, Value]) -> Iterator[None]:
        slave = self._slave
        with _calling("starting"):
            slave.instantiate()
            for name, value in parameters.items():
                self.write(name, value)
            if self._is_third:
                slave.enterInitializationMode(startTime=start)
            else:
                slave.setupExperiment(startTime=start)
                slave.enterInitializationMode()
            slave.exitInitializationMode()
        yield
        with _calling("ending"):
            slave.terminate()
            # The library stays loaded for the next run.
            (slave.fmi3FreeInstance if self._is_third else slave.fmi2FreeInstance)(slave.component)

    def step(self, time: float, size: float) -> None:
        with _calling("a step"):
            outcome = self._slave.doStep(time, size)
        if self._is_third and outcome[1]:
            raise FederationError("its FMU has asked to end the simulation.")

    def read(self, name: str) -> Value:
        with _calling(f"reading {name}"):
            (value,) = self._accessor("get", name)([self._variables[name].valueReference])
        if isinstance(value, bytes | None):
            return (value or b"").decode(errors="replace")
        return bool(value) if self.ports[name].kind == "boolean" else value

    def write(self, name: str, value: Value) -> None:
        with _calling(f"setting {name}"):
            self._accessor("set", name)([self._variables[name].valueReference], [value])

    def _accessor(self, verb: str, name: str) -> Any:
        kind = self._variables[name].type
        return getattr(
            self._slave,
            verb + kind.replace("Enumeration", "Int64" if self._is_third else "Integer"),
        )


class FmuDevice:
    """Runs an FMU in steps of `step`, and also up to each message if it takes any step size.

    FMI 2 forbids a get after a set with no step between, so inputs wait here for the next step.
    """

    is_fmu, is_finished = True, False

    def __init__(self, fmu: Fmu, start: int, step: int) -> None:
        self._fmu, self._step, self._time = fmu, step, start
        self._grid = 0 if fmu.takes_any_step else start
        self.ports: Mapping[str, Port] = fmu.ports
        self._waiting: list[tuple[str, Value]] = []

    def read(self, port: str) -> Value:
        for name, value in reversed(self._waiting):
            if name == port:
                return value
        return self._fmu.read(port)

    def write(self, port: str, value: Value) -> None:
        self._waiting.append((port, value))

    def next_time(self) -> int:
        return self._time + self._step - (self._time - self._grid) % self._step

    def advance(self, now: int) -> None:
        if now > self._time and (self._fmu.takes_any_step or now == self.next_time()):
            for port, value in self._waiting:
                self._fmu.write(port, value)
            self._waiting.clear()
            self._fmu.step(seconds(self._time), seconds(now - self._time))
            self._time = now


def _port(variable: Any) -> Port:
    return Port(
        _KINDS[variable.type],
        "tunable"
        if variable.variability == "tunable" and variable.causality == "parameter"
        else variable.causality,
    )


@contextmanager
def _calling(purpose: str) -> Iterator[None]:
    try:
        yield
    except FederationError:
        raise
    except Exception as error:  # FMPy has no one class for an FMU's failures
        raise FederationError(f"its FMU failed in {purpose}: {error}") from None
