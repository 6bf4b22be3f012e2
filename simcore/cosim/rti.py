"""All that a federate needs of a run-time infrastructure. `helics_rti.py` provides it.

Logical time is counted in slots, two to a tick. Devices act in the first, and what they send
arrives in the second. So a link can have no delay at all, and yet no message is sent into the past.
"""

from typing import Any, Protocol, TypeAlias

Packet: TypeAlias = list[Any]  # of what JSON can hold; the first item is its kind
Note: TypeAlias = dict[str, Any]
HELLO, START, DATA, ROW, END, DONE, GOODBYE = "hello", "start", "data", "row", "end", "done", "bye"


class Rti(Protocol):
    slot: int  # the one that has been granted

    def enter(self) -> None:
        """Waits until all have joined."""

    def send(self, federate: str, packet: Packet) -> None:
        """Sends a packet, which arrives in the next odd slot."""

    def advance(self, slot: int | None) -> list[Packet]:
        """Waits until that slot, or an earlier one in which packets arrive. None is no limit."""

    def announce(self, note: Note) -> None:
        """Leaves a note for the global broker, outside logical time. Any thread may."""

    def leave(self) -> None: ...


class RtiError(Exception):
    """The infrastructure has failed, most likely since another process has."""
