"""Fault injection: the seven threats of EN 50159, on one link."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace

from simcore.cosim.plan import Fault, Link
from simcore.cosim.telegrams import seal, value_span
from simcore.cosim.values import as_text, ticks

INTRUDER = "intruder"


@dataclass(frozen=True)
class Message:
    """A message on a link. With no `due` time it is lost."""

    sent: int
    due: int | None
    source: str
    sequence: int
    payload: str
    fault: str = ""


class Injector:
    """Applies a link's faults. A message meets at most one: the first in the file to strike."""

    def __init__(self, link: Link, faults: Sequence[Fault], seed: str) -> None:
        self._link, self._seed = link, f"{seed} {link.to}"
        self._faults = dict(enumerate(f for f in faults if f.link in ("*", link.to)))
        self.held: Message | None = None  # until others have overtaken it
        self._to_overtake = 0

    def disturb(self, message: Message) -> list[Message]:
        """The messages that arrive in place of this one, once faults are applied."""
        held, self._to_overtake = self.held, self._to_overtake - 1
        messages = [message]
        for number, fault in self._faults.items():
            if self._is_due(fault, message):
                chance = random.Random(f"{self._seed} {number} {message.sequence}")
                if chance.random() < fault.chance:
                    messages = self._strike(fault, message, chance)
                    if fault.at is not None:
                        del self._faults[number]
                    break
        if held and self._to_overtake == 0:
            self.held = None
            messages.append(replace(held, due=message.due))
        return messages

    def _is_due(self, fault: Fault, message: Message) -> bool:
        start = fault.start if fault.at is None else fault.at
        return (
            (start is None or ticks(start) <= message.sent)
            and message.sent < (math.inf if fault.end is None else ticks(fault.end))
            and not (fault.kind == "resequencing" and self.held)
        )

    def _strike(self, fault: Fault, message: Message, chance: random.Random) -> list[Message]:
        struck = replace(message, fault=fault.kind)
        later = replace(struck, due=(message.due or 0) + ticks(fault.seconds))
        match fault.kind:
            case "repetition":
                return [message, later]
            case "deletion":
                return [replace(struck, due=None)]
            case "insertion":
                return [message, self._forged(struck, INTRUDER, fault)]
            case "resequencing":
                self.held, self._to_overtake = struck, fault.places
                return []
            case "corruption":
                return [replace(struck, payload=self._flipped(message.payload, chance))]
            case "delay":
                return [later]
            case "masquerade":
                return [message, self._forged(struck, message.source, fault)]

    def _forged(self, message: Message, source: str, fault: Fault) -> Message:
        """A forged message, with the right form and sequence number but without the key."""
        payload = as_text(fault.value)
        if self._link.telegram:
            payload = seal(source, message.sequence + 1, message.sent, payload, key="")
        return replace(message, source=source, payload=payload)

    def _flipped(self, payload: str, chance: random.Random) -> str:
        """The payload with the lowest bit of one character of its value flipped."""
        start, end = value_span(payload) if self._link.telegram else (0, len(payload))
        at = chance.randrange(start, max(end, start + 1))
        return payload[:at] + chr(ord(payload[at : at + 1] or "0") ^ 1) + payload[at + 1 :]
