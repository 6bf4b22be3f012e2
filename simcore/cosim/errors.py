"""What can go wrong with a federation, apart from its files."""

import sys
from importlib.util import find_spec

from simcore.findings import RailcastError
from simcore.names import for_the_shell


class FederationError(RailcastError):
    """A federate failed, died or hung, or a message took too long."""


def require_extra() -> None:
    if missing := [name for name in ("helics", "fmpy", "pythonfmu") if not find_spec(name)]:
        # This Python's pip takes the extra from the installed Railcast, so no checkout is needed.
        raise RailcastError(
            f"co-simulation needs {', '.join(missing)}. Run: "
            f"{for_the_shell(sys.executable)} -m pip install {for_the_shell('railcast[cosim]')}"
        )
