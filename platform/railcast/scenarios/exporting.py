"""A version's network as it was understood, for CAD and GIS programs."""

import json

from railcast.jobs.errands import made_by_a_worker
from railcast.refusals import RefusedError
from railcast.scenarios.generating import model_of
from railcast.scenarios.models import Version
from simcore.results.geojson import network_geojson
from simcore.results.network_dxf import network_dxf

NETWORK_FILES = ("network.dxf", "network.geojson")


def network_file(version: Version, name: str) -> bytes:
    """The network as a file. It works despite errors, when a picture helps most."""
    version.require_checked()
    if not version.generations.exclude(survey={}).exists():
        raise RefusedError(f"{version} has no network. Its page says why.")
    return made_by_a_worker("network", version.id, name, user=version.author_id)


def make_network_file(version: Version, name: str) -> bytes:
    draft = model_of(version)[0]
    if not (draft.day and draft.inputs):
        raise RefusedError(f"{version} has no network. Its page says why.")
    if name == "network.dxf":
        return network_dxf(draft.day, draft.inputs)
    features = network_geojson(draft.day, draft.inputs, draft.findings)
    return json.dumps(features, ensure_ascii=False).encode()
