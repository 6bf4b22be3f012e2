"""The federate that runs an FMU. It gets each run's set-up from the network's federate."""

import time
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

from simcore.cosim.bridge import Bridge
from simcore.cosim.errors import FederationError
from simcore.cosim.fmus import Fmu, FmuDevice
from simcore.cosim.monitoring import Monitor, Row, monitoring_file
from simcore.cosim.plan import NETWORK, Setup, federate_of, local_name
from simcore.cosim.pulse import Pulse
from simcore.cosim.rti import DONE, GOODBYE, HELLO, ROW, START
from simcore.cosim.values import Value, as_text, from_text, seconds, ticks
from simcore.findings import did_you_mean, quoted


@dataclass(frozen=True)
class Follower:
    name: str
    file: Path
    folder: Path
    is_remote: bool = False  # then it has its own clock, and the network keeps its records

    def work(self, pulse: Pulse, connect: Callable[[], None]) -> None:
        fmu = Fmu(self.file)
        fmu.load(self.name, self.folder / f"unpacked-{self.name}")
        connect()
        asked, offset = time.time(), 0.0
        while True:
            for kind, *content in pulse.advance(None):
                if kind == HELLO and self.is_remote:
                    # The network answered between our request and now.
                    offset = content[0] - (asked + time.time()) / 2
                elif kind == START:
                    self._run(fmu, Setup.model_validate_json(content[1]), content[0], pulse, offset)
                elif kind == GOODBYE:
                    return

    def _run(self, fmu: Fmu, setup: Setup, origin: int, pulse: Pulse, offset: float) -> None:
        def forward(row: Row) -> None:
            pulse.send(NETWORK, [ROW, *row])

        self._check(fmu, setup)
        records = (
            nullcontext(forward)
            if self.is_remote
            else monitoring_file(self.folder, setup.run, self.name)
        )
        with records as write, fmu.instance(seconds(setup.start), self._parameters(fmu, setup)):
            device = FmuDevice(fmu, setup.start, ticks(setup.steps[self.name]))
            bridge = Bridge(self.name, device, setup, pulse, Monitor(write), offset)
            bridge.run(origin)
            bridge.close()
        pulse.send(NETWORK, [DONE])

    def _check(self, fmu: Fmu, setup: Setup) -> None:
        """Checks a remote FMU's ports here, since the network's host has not seen the file."""
        needs = {
            **dict.fromkeys(
                (*setup.watched, *setup.parameters), ("input", "output", "tunable", "parameter")
            ),
            **{port: ("input", "tunable") for each in setup.changes for port in each.set},
            **{link.to: ("input", "tunable") for link in setup.links},
            **{link.source: ("output",) for link in setup.links},
        }
        for port, roles in needs.items():
            known = [name for name, each in fmu.ports.items() if each.role in roles]
            if federate_of(port) == self.name and local_name(port) not in known:
                hint = did_you_mean(local_name(port), known, "")
                raise FederationError(
                    f"its FMU has no {roles[0]} {quoted(local_name(port))}. {hint}"
                )

    def _parameters(self, fmu: Fmu, setup: Setup) -> dict[str, Value]:
        values = {}
        for port, given in setup.parameters.items():
            if federate_of(port) == self.name:
                value = from_text(as_text(given), fmu.ports[local_name(port)])
                if value is None:
                    raise FederationError(f"{quoted(given)} is no value for {port}.")
                values[local_name(port)] = value
        return values
