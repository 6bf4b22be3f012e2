"""The simulation bridge: it keeps one device in step with the others, for one run."""

from collections import deque
from collections.abc import Iterable

from simcore.cosim.device import Device
from simcore.cosim.latency import Stopwatch
from simcore.cosim.monitoring import LATENCY, Monitor
from simcore.cosim.plan import Change, Setup, federate_of, local_name
from simcore.cosim.pulse import Pulse
from simcore.cosim.receiving import Receiver
from simcore.cosim.rti import DATA, END, ROW, Packet
from simcore.cosim.sending import Sender
from simcore.cosim.values import Value, as_text, from_text, ticks


class Bridge:
    def __init__(
        self, name: str, device: Device, setup: Setup, rti: Pulse, monitor: Monitor, offset: float
    ) -> None:
        self._name, self._device, self._rti, self._monitor = name, device, rti, monitor
        self._stopwatch = Stopwatch(setup.latency_limit, offset)
        self._senders = {
            link.to: Sender(link, device) for link in setup.links if self._owns(link.source)
        }
        self._receivers = {
            link.to: Receiver(link, device, setup, monitor)
            for link in setup.links
            if self._owns(link.to)
        }
        self._changes = deque(sorted(setup.changes, key=lambda change: change.at))
        self._watched = [port for port in setup.watched if self._owns(port)]
        self._start = self.now = setup.start

    def run(self, origin: int) -> None:
        """Steps the device from the slot `origin` until the network ends the run."""
        wanted = self._start
        while not self._device.is_finished:
            packets = self._rti.advance(origin + 2 * (wanted - self._start))
            self.now = self._rti.now = self._start + (self._rti.slot - origin) // 2
            self.accept(packets)
            if any(packet[0] == END for packet in packets):
                return
            # A packet comes before its link's delay is over, and the device must not notice that.
            due = (each.next_time for each in self._receivers.values())
            wanted = min([wanted, *(time for time in due if time is not None)])
            if wanted <= self.now:
                self._act()
                wanted = max(self._next_time(), self.now + 1)

    def accept(self, packets: Iterable[Packet]) -> None:
        for kind, *content in packets:
            if kind == DATA:
                to, stamp, *message = content
                self._receivers[to].accept(*message)
                self._stopwatch.measure(self._receivers[to].link, stamp)
            elif kind == ROW:
                self._monitor.write(content)

    def close(self) -> None:
        for receiver in self._receivers.values():
            receiver.close()
        for link, latencies in self._stopwatch.latencies.items():
            self._monitor.figures(LATENCY, link, latencies)

    def _act(self) -> None:
        now = self.now
        self._device.advance(now)
        for port in self._watched:
            self._monitor.state(now, port, self._device.read(local_name(port)))
        while self._changes and ticks(self._changes[0].at) <= now:
            self._reconfigure(self._changes.popleft())
        for to, sender in self._senders.items():
            if (payload := sender.payload(now)) is not None:
                packet = [DATA, to, self._stopwatch.stamp(), now, sender.sequence, payload]
                self._rti.send(federate_of(to), packet)
        for to, receiver in self._receivers.items():
            if (value := receiver.value(now)) is not None:
                self._set(to, value)

    def _reconfigure(self, change: Change) -> None:
        for port in filter(self._owns, change.set):
            value = from_text(as_text(change.set[port]), self._device.ports[local_name(port)])
            if value is not None:
                self._set(port, value)
        timing = change.model_dump(include={"delay", "every"}, exclude_none=True)
        if end := self._senders.get(change.link or "") or self._receivers.get(change.link or ""):
            end.link = end.link.model_copy(update=timing)

    def _set(self, port: str, value: Value) -> None:
        self._device.write(local_name(port), value)
        if port in self._watched:
            self._monitor.state(self.now, port, value)

    def _next_time(self) -> int:
        times = [
            self._device.next_time(),
            *(each.next_time for each in self._senders.values()),
            *(each.next_time for each in self._receivers.values()),
            ticks(self._changes[0].at) if self._changes else None,
        ]
        return min(time for time in times if time is not None)

    def _owns(self, port: str) -> bool:
        return federate_of(port) == self._name
