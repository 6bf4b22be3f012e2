"""The network's federate. It starts and ends each run of a series for all the others."""

import pickle
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from simcore.cosim.bridge import Bridge
from simcore.cosim.monitoring import Monitor, monitoring_file
from simcore.cosim.network_device import NetworkDevice
from simcore.cosim.plan import NETWORK, Setup, federate_of, local_name
from simcore.cosim.pulse import Pulse
from simcore.cosim.rti import DONE, END, GOODBYE, HELLO, START
from simcore.cosim.values import as_text, from_text
from simcore.cosim.wiring import Wiring
from simcore.engine.simulation import Simulation


@dataclass(frozen=True)
class Leader:
    name = NETWORK

    wiring: Wiring
    overtime: float
    followers: list[str]
    runs: list[tuple[Setup, Path]]  # each with the file of its simulation, not yet begun
    folder: Path

    def work(self, pulse: Pulse, connect: Callable[[], None]) -> None:
        connect()
        pulse.advance(1)
        self._to_all(pulse, HELLO, time.time())
        pulse.advance(pulse.slot + 2)
        for setup, file in self.runs:
            self._run(setup, pickle.loads(file.read_bytes()), pulse)
        self._to_all(pulse, GOODBYE)
        pulse.advance(pulse.slot + 4)

    def _run(self, setup: Setup, simulation: Simulation, pulse: Pulse) -> None:
        started, device = time.perf_counter(), NetworkDevice(simulation, self.wiring, self.overtime)
        for port, value in setup.parameters.items():
            if federate_of(port) == NETWORK:
                typed = from_text(as_text(value), device.ports[local_name(port)])
                device.write(local_name(port), value if typed is None else typed)
        pulse.run, origin = setup.run, (pulse.slot + 1 | 1) + 1
        self._to_all(pulse, START, origin, setup.model_dump_json())
        with monitoring_file(self.folder, setup.run, NETWORK) as write:
            bridge = Bridge(NETWORK, device, setup, pulse, Monitor(write), offset=0.0)
            bridge.run(origin)
            self._to_all(pulse, END)
            missing = len(self.followers)
            while missing:
                bridge.accept(packets := pulse.advance(None))
                missing -= sum(packet[0] == DONE for packet in packets)
            bridge.close()
        outcome = pickle.dumps((device.simulation, time.perf_counter() - started))
        (partial := self.folder / "outcome").write_bytes(outcome)
        partial.replace(outcome_file(self.folder, setup.run))

    def _to_all(self, pulse: Pulse, *packet: object) -> None:
        for name in self.followers:
            pulse.send(name, list(packet))


def outcome_file(folder: Path, run: int) -> Path:
    """The file for a run's final simulation, and the seconds that the run took."""
    return folder / f"{run}.outcome"
