"""Small generators of the example scenarios."""

import os
from collections.abc import Callable
from pathlib import Path

from simcore.examples.city import city
from simcore.examples.federation import federation
from simcore.examples.grid import grid
from simcore.examples.station import station
from simcore.examples.tunnel import tunnel
from simcore.findings import RailcastError, did_you_mean, quoted
from simcore.output import OutputError, staged

EXAMPLES: dict[str, Callable[[], dict[str, bytes]]] = {
    "city": city,
    "tunnel": tunnel,
    "station": station,
    "grid": grid,
    "federation": federation,
}


def write_example(
    name: str, folder: str | os.PathLike[str], *, sections: int | None = None
) -> None:
    """Writes an example scenario into the folder. It never overwrites a file that differs.

    `sections` is the size of the grid.
    """
    if name not in EXAMPLES:
        hint = did_you_mean(name, list(EXAMPLES), f"Use one of: {', '.join(EXAMPLES)}.")
        raise RailcastError(f"there is no example called {quoted(name)}. {hint}")
    if sections is not None and name != "grid":
        raise RailcastError(f"only the grid has a number of sections. Leave it out for {name}.")
    files = EXAMPLES[name]() if sections is None else grid(sections)
    with staged(Path(folder)) as scratch:
        for file, content in files.items():
            target = Path(folder, file)
            if target.is_file() and target.read_bytes() != content:
                raise OutputError(f"{target} exists already. Name an empty folder.")
            (scratch / file).write_bytes(content)
