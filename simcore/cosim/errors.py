"""What can go wrong with a federation, apart from its files."""

from importlib.util import find_spec

from simcore.findings import RailcastError


class FederationError(RailcastError):
    """A federate failed, died or hung, or a message took too long."""


def require_extra() -> None:
    if missing := [name for name in ("helics", "fmpy", "pythonfmu") if not find_spec(name)]:
        raise RailcastError(
            f"co-simulation needs {', '.join(missing)}. In Railcast's folder, run: "
            "pip install '.[cosim]'"
        )
