"""What a federate tells its supervisor about itself, several times a second."""

import time

from simcore.cosim.rti import Packet, Rti


class Pulse:
    """Wraps the infrastructure to note when a federate waits in it, and so is not the hung one."""

    def __init__(self) -> None:
        self.rti: Rti | None = None
        self.slot, self.run, self.now = 0, 0, 0
        self.state = "starting"
        self._busy_since: float | None = time.monotonic()

    def beat(self) -> dict[str, object]:
        since = self._busy_since
        busy = 0.0 if since is None else time.monotonic() - since
        return {
            "state": self.state,
            "at": time.monotonic(),
            "busy": busy,
            "slot": self.slot,
            "run": self.run,
            "now": self.now,
        }

    def enter(self, rti: Rti) -> None:
        self.rti, self.state, self._busy_since = rti, "waiting", None
        rti.enter()
        self.state, self._busy_since = "running", time.monotonic()

    def leave(self) -> None:
        assert self.rti
        self.state, self._busy_since = "done", None
        self.rti.leave()

    def send(self, federate: str, packet: Packet) -> None:
        assert self.rti
        self.rti.send(federate, packet)

    def advance(self, slot: int | None) -> list[Packet]:
        assert self.rti
        self._busy_since = None
        packets = self.rti.advance(slot)
        self.slot, self._busy_since = self.rti.slot, time.monotonic()
        return packets
