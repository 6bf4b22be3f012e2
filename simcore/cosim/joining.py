"""Lets an FMU on this host take part in a federation on another."""

import re
import select
import socket
import tempfile
import time
from pathlib import Path

from simcore.cosim.addresses import Address
from simcore.cosim.errors import FederationError, require_extra
from simcore.cosim.jobs import for_joining
from simcore.cosim.plan import NAME, NETWORK
from simcore.cosim.platforms import require_supervision
from simcore.cosim.supervising import Beats, Limits, supervise
from simcore.findings import RailcastError, quoted

_LIMITS = Limits(hang=60.0, join=3600.0)  # the federation's own are usually shorter
_PATIENCE = 30.0  # s for its broker to come up


def join(name: str, file: Path, broker: Address) -> None:
    """Returns when the federation has run all its cases."""
    require_supervision()
    require_extra()
    from simcore.cosim.fmu_federate import Follower
    from simcore.cosim.fmus import Fmu

    if not re.fullmatch(NAME, name) or name == NETWORK:
        raise RailcastError(
            f"{quoted(name)} cannot be a federate. Use its name in federation.toml."
        )
    if not broker.port:
        raise RailcastError("the broker's address has no port. Write it like 192.0.2.7:23500.")
    Fmu(file)
    with _reach(broker) as line, tempfile.TemporaryDirectory(prefix="railcast-") as scratch:

        def goes_on(beats: Beats) -> bool:
            """HELICS would wait for a broker that has ended, but this idle line closes with it."""
            is_done = beats.get(name, {}).get("state") == "done"
            if select.select([line], [], [], 0)[0] and not is_done:
                raise FederationError(f"the federation at {broker} has ended before its time.")
            return True

        follower = Follower(name, file.resolve(), Path(scratch), is_remote=True)
        supervise(for_joining(follower, broker), Path(scratch), _LIMITS, goes_on)


def _reach(broker: Address) -> socket.socket:
    deadline = time.monotonic() + _PATIENCE
    while True:
        try:
            return socket.create_connection(broker, timeout=_PATIENCE)
        except OSError as error:
            if time.monotonic() > deadline:
                raise FederationError(f"no broker answers at {broker}: {error}.") from None
            time.sleep(0.2)
