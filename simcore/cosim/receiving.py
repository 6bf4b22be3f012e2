"""The receiving end of a link: its delay and its faults, and what stands in for a late message."""

import heapq
from collections.abc import Iterator
from itertools import count

from simcore.cosim.device import Device
from simcore.cosim.estimation import Estimator
from simcore.cosim.faults import Injector, Message
from simcore.cosim.monitoring import ESTIMATES, MESSAGE, Monitor
from simcore.cosim.plan import Link, Setup, local_name
from simcore.cosim.telegrams import Guard, value_span
from simcore.cosim.values import Value, as_text, from_text, ticks


class Receiver:
    """Hands a link's messages to its input, one in each tick, so that an FMU sees each."""

    def __init__(self, link: Link, device: Device, setup: Setup, monitor: Monitor) -> None:
        self.link, self._monitor = link, monitor
        self._port = port = device.ports[local_name(link.to)]
        is_opened = link.telegram and not (device.is_fmu and port.kind == "text")
        self._guard = Guard(link) if is_opened else None
        self._injector = Injector(link, setup.faults, setup.seed)
        self._estimator = Estimator(link.estimate) if link.estimate else None
        self._queue: list[tuple[int, int, Message]] = []
        self._order, self._truth = count(), ""
        self._free_at = setup.start
        self._expires = setup.start + ticks(link.timeout) if link.timeout else None

    def accept(self, sent: int, sequence: int, payload: str) -> None:
        self._truth, due = payload, sent + ticks(self.link.delay)
        for each in self._injector.disturb(Message(sent, due, self.link.source, sequence, payload)):
            if each.due is None:
                self._log(each, None, "lost")
            else:
                heapq.heappush(self._queue, (each.due, next(self._order), each))

    @property
    def next_time(self) -> int | None:
        times = (self._queue[0][0] if self._queue else None, self._expires, self._late_at)
        soonest = min((time for time in times if time is not None), default=None)
        return None if soonest is None else max(soonest, self._free_at)

    def value(self, now: int) -> Value | None:
        """The value to set the input to now, or None."""
        if (due := self.next_time) is None or now < due:
            return None
        self._free_at = now + 1
        if self._queue and self._queue[0][0] <= now:
            return self._opened(heapq.heappop(self._queue)[2], now)
        if self._expires is not None and self._expires <= now:
            self._expires = None
            safe = self._port.safe if self.link.safe is None else self.link.safe
            return None if safe is None else self._stand_in(now, now, safe, "time-out")
        return self._estimate(now)

    def close(self) -> None:
        for message in self._under_way():
            self._log(message, None, "under way at the end")
        if self._estimator:
            self._monitor.figures(ESTIMATES, self.link.to, self._estimator.errors)

    @property
    def _late_at(self) -> int | None:
        if not (self._estimator and self.link.every):
            return None
        return self._estimator.due(ticks(self.link.every), ticks(self.link.delay))

    def _opened(self, message: Message, now: int) -> Value | None:
        text = message.payload
        if self._guard:
            if objection := self._guard.objection(text, now):
                self._log(message, now, f"rejected: {objection}")
                return None
            text = text[slice(*value_span(text))]
        value = from_text(text, self._port)
        self._log(message, now, "rejected: unreadable" if value is None else "delivered")
        if value is not None and self.link.timeout:
            self._expires = now + ticks(self.link.timeout)
        if value is not None and self._estimator:
            self._estimator.learn(message.sent, float(value))
        return value

    def _estimate(self, now: int) -> Value | None:
        """Estimates a late message's value, and records the error against the true one."""
        assert self._estimator
        sent, number = self._estimator.estimate(ticks(self.link.every or 0))
        kinds: dict[str, Value] = {"boolean": number >= 0.5, "integer": round(number)}
        value = kinds.get(self._port.kind, number)
        if (truth := from_text(self._truth, self._port)) is not None:
            self._estimator.errors.add(abs(float(value) - float(truth)))
        return self._stand_in(sent, now, value, "estimate")

    def _stand_in(self, sent: int, now: int, value: Value, outcome: str) -> Value | None:
        self._log(Message(sent, now, "bridge", 0, as_text(value)), now, outcome)
        return from_text(as_text(value), self._port)

    def _under_way(self) -> Iterator[Message]:
        yield from (message for _, _, message in sorted(self._queue))
        yield from [self._injector.held] if self._injector.held else ()

    def _log(self, each: Message, received: int | None, outcome: str) -> None:
        row = [each.sent, received, each.source, self.link.to, each.payload, each.fault, outcome]
        self._monitor.write([MESSAGE, *row])
