"""A safety layer after EN 50159: source;sequence;time;value;checksum."""

import zlib
from dataclasses import dataclass

from simcore.cosim.plan import Link
from simcore.cosim.values import seconds, ticks


def seal(source: str, sequence: int, sent: int, value: str, key: str) -> str:
    body = f"{source};{sequence};{seconds(sent):.3f};{value}"
    return f"{body};{_checksum(body, key)}"


def value_span(payload: str) -> tuple[int, int]:
    """The start and end of the value in a telegram, or of all of any other payload."""
    *head, rest = payload.split(";", 3)
    if len(head) < 3 or ";" not in rest:
        return 0, len(payload)
    return len(payload) - len(rest), payload.rindex(";")


@dataclass
class Guard:
    """Checks the telegrams of a link, for a receiver that does not do so itself."""

    link: Link
    sequence: int = 0

    def objection(self, payload: str, now: int) -> str | None:
        body, _, checksum = payload.rpartition(";")
        try:
            source, number, time, _ = body.split(";", 3)
            sequence, age = int(number), now - ticks(float(time))
        except (ValueError, OverflowError):
            return "no telegram"
        if source != self.link.source:
            return "wrong source"
        if checksum != _checksum(body, self.link.key):
            return "wrong checksum"
        if sequence <= self.sequence:
            return "out of sequence"
        if self.link.timeout and age > ticks(self.link.timeout):
            return "too old"
        self.sequence = sequence
        return None


def _checksum(body: str, key: str) -> str:
    return f"{zlib.crc32((key + body).encode()):08x}"
