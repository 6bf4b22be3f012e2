"""What each release offered and stored, in a folder of its own. `recording.py` fills one."""

import gzip
import json
from pathlib import Path

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/scenarios.zip"))

# These defaults now depend on the scenario, so no signature shows them. Tests run them instead.
_UNSTATED_DEFAULTS = {
    "railcast advise --replications = 20",
    *(
        f"POST /api/v1/scenarios/{{scenario_id}}/{kind} takes application/json .replications = {n}"
        for kind, n in (("advice", 20), ("comparisons", 10), ("sweeps", 10))
    ),
}


def recorded(release, name):
    return json.loads(gzip.decompress((release / f"{name}.json.gz").read_bytes()))


def lacking(release, name, lines):
    """The lines that the release gave under this name, and that are not among today's."""
    return sorted({*recorded(release, name)} - {*lines} - _UNSTATED_DEFAULTS)
