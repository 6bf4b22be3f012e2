"""From a scenario's files to its network, by way of its assumptions and its edits.

Assumptions are those of the scenario without its edits. They rest on the published running times,
so if they were made afterwards, they would take up whatever an edit changes.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple, TypeGuard

from simcore.edits.file import EditList, read_edits
from simcore.findings import Findings
from simcore.inputs.files.recognition import EDITS, SETTINGS
from simcore.inputs.files.sources import Sources
from simcore.inputs.reading import Inputs, read_inputs
from simcore.inputs.settings.file import OVERRIDES
from simcore.model.interval_limits import with_edits_showing
from simcore.network.generation import Network, generate, generate_for_roads
from simcore.typical.assuming import assume, report_saved_assumptions
from simcore.typical.assumptions import Assumptions

# The settings that change the tramway. Others say how to read it, and hold for its base too.
_CHANGES = ("operation.", "road.", "network.curve_acceleration", "network.untagged_speed_kmh")
_BASES_KEPT = 8


class Generated(NamedTuple):
    inputs: Inputs
    network: Network | None
    assumptions: Assumptions | None


@dataclass
class _Base:
    """Its variants share it, so that a sweep generates it once."""

    assumptions: Assumptions | None = None


def generated(sources: Sources, overrides: Mapping[str, object], findings: Findings) -> Generated:
    edits = read_edits(sources.content(EDITS), sources.about(EDITS))
    made = (
        _variant(sources, edits, overrides, findings)
        if edits.edits
        else _unedited(sources, overrides, findings)
    )
    if made.assumptions:
        findings.extend(made.assumptions.findings)
    elif made.inputs.has_saved_assumptions and _has_trams(made.network, findings):
        report_saved_assumptions(made.inputs, made.network, findings)
    return made


def _unedited(sources: Sources, overrides: Mapping[str, object], findings: Findings) -> Generated:
    inputs = read_inputs(sources, overrides, findings, lambda inputs: inputs, OVERRIDES)
    inputs, network = _with_network(inputs, findings)
    if not (inputs.is_typical and _has_trams(network, findings)):
        return Generated(inputs, network, None)
    assumptions = _base(_digest(sources, overrides)).assumptions = assume(inputs, network)
    return Generated(
        assumptions.laid_under(inputs), network.with_lights(assumptions.lights), assumptions
    )


def _variant(
    sources: Sources, edits: EditList, overrides: Mapping[str, object], findings: Findings
) -> Generated:
    assumptions = None

    def edit(inputs: Inputs) -> Inputs:
        nonlocal assumptions
        if inputs.is_typical:
            kept = {k: v for k, v in edits.settings.items() if not k.startswith(_CHANGES)}
            assumptions = _of_base(sources, kept | dict(overrides))
        return edits.apply(assumptions.laid_under(inputs) if assumptions else inputs)

    edits.check_settings(sources.content(SETTINGS))
    by = OVERRIDES if overrides else EDITS
    inputs = read_inputs(sources, edits.settings | dict(overrides), findings, edit, by)
    if inputs.is_typical and not assumptions and not findings.has_errors:
        edits.findings.error(
            "edits.does_not_fit",
            "typical assumptions are made without the edits, and the scenario has errors then. "
            'Mend it in its own files, or set operation.assume = "plain".',
        )
    inputs, network = _with_network(inputs, findings)
    if _has_trams(network, findings):
        inputs = with_edits_showing(inputs, network, findings)
    return Generated(inputs, network, assumptions)


def _of_base(sources: Sources, overrides: Mapping[str, object]) -> Assumptions | None:
    base, findings = _base(_digest(sources, overrides)), Findings()
    if not base.assumptions:
        typical = {**overrides, "operation.assume": "typical"}
        base.assumptions = _unedited(
            replace(sources, findings=findings), typical, findings
        ).assumptions
    return base.assumptions


def _has_trams(network: Network | None, findings: Findings) -> TypeGuard[Network]:
    return bool(network and network.paths and not findings.has_errors)


def _with_network(inputs: Inputs, findings: Findings) -> tuple[Inputs, Network | None]:
    if not inputs.drawing.has_track:
        return inputs, generate_for_roads(inputs, findings) if inputs.has_roads_alone else None
    network = generate(inputs, findings)
    return replace(inputs, timetable=network.timetable), network


@lru_cache(_BASES_KEPT)
def _base(digest: bytes) -> _Base:
    return _Base()


def _digest(sources: Sources, overrides: Mapping[str, object]) -> bytes:
    whole = hashlib.blake2b(repr(sorted(overrides.items())).encode())
    for role, parts in sorted(sources.parts.items()):
        for part in parts if role != EDITS else ():
            whole.update(repr((role, part.name, len(part.content))).encode())
            whole.update(part.content)
    return whole.digest()
