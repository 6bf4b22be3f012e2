"""What a bridge connects: an FMU, or the network."""

from collections.abc import Mapping
from typing import Protocol

from simcore.cosim.values import Port, Value


class Device(Protocol):
    """Times are ticks. Outputs at a time never depend on the inputs at that same time."""

    ports: Mapping[str, Port]
    is_fmu: bool

    @property
    def is_finished(self) -> bool: ...

    def next_time(self) -> int:
        """The earliest tick at which its outputs may change, unless an input does."""

    def advance(self, now: int) -> None: ...

    def read(self, port: str) -> Value: ...

    def write(self, port: str, value: Value) -> None: ...
