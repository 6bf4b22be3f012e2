"""Where a broker listens."""

import socket
from collections.abc import Sequence
from contextlib import ExitStack
from typing import NamedTuple

from simcore.findings import RailcastError, quoted

LOOPBACK = "127.0.0.1"


class Address(NamedTuple):
    host: str
    port: int = 0  # any that is free

    @staticmethod
    def of(text: str) -> "Address":
        host, _, port = text.partition(":")
        try:
            if not (host and 0 <= int(port or 0) < 65536):
                raise ValueError
            address = Address(socket.gethostbyname(host), int(port or 0))
        except (ValueError, OSError):
            raise RailcastError(
                f"{quoted(text)} is no address. Write it like 192.0.2.7:23500."
            ) from None
        return address

    @property
    def from_here(self) -> "Address":
        return self._replace(host=LOOPBACK) if self.host == "0.0.0.0" else self

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"


def with_free_ports(wanted: Sequence[Address]) -> list[Address]:
    with ExitStack() as stack:
        found = []
        for address in wanted:
            try:
                probe = stack.enter_context(socket.create_server(address))
            except OSError as error:
                raise RailcastError(f"cannot listen on {address}: {error.strerror}.") from None
            found.append(Address(address.host, probe.getsockname()[1]))
        return found
