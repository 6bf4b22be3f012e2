"""From a scenario's files to its model: parse, edit, validate, and then the four stages.

Every scenario and every variant takes this one way. The cache hands back each stage whose
arguments are unchanged, so a stage that an edit touches can never be left stale.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple, TypeGuard

from simcore.cache.stages import StageCache
from simcore.edits.file import EditList, split_edits
from simcore.findings import Findings
from simcore.inputs.content import Inputs
from simcore.inputs.files.recognition import EDITS, SETTINGS
from simcore.inputs.files.sources import Sources
from simcore.inputs.parsing import parse
from simcore.inputs.settings.file import OVERRIDES
from simcore.inputs.validating import validate
from simcore.model.building import Built, build_model
from simcore.operations.day_plan import DayPlan, plan_day
from simcore.routes.laying import lay_routes
from simcore.scenario.interval_limits import with_edits_showing
from simcore.scenario.stage_inputs import day_inputs, model_inputs, road_inputs, route_inputs
from simcore.track.laying import lay_track, only_track
from simcore.typical.assuming import assume, report_saved_assumptions
from simcore.typical.assumptions import Assumptions

# The settings that change the tramway. Others say how to read it, and hold for its base too.
_CHANGES = ("operation.", "road.", "network.curve_acceleration", "network.untagged_speed_kmh")
_ASSUME = "operation.assume"


class Models(NamedTuple):
    whole: Built
    undisturbed: Built | None  # the same day without its disruptions, if it has any


class Stages(NamedTuple):
    """With errors there are no `models`, and with neither track nor roads no `day`."""

    inputs: Inputs
    assumptions: Assumptions | None
    day: DayPlan | None
    models: Models | None


def build_stages(
    files: Mapping[str, bytes],
    overrides: Mapping[str, object],
    cache: StageCache,
    findings: Findings,
) -> Stages:
    files, edits = split_edits(files, findings)
    if edits.settings:
        edits.check_settings(Sources.of(files, Findings()).content(SETTINGS))
    settings = edits.settings | dict(overrides)
    inputs = cache.in_memory(parse)(files, settings, cache, findings)
    assumptions = None
    if not findings.has_errors:
        if inputs.is_typical:
            assumptions = cache.on_disk(_assumptions)(files, _of_base(edits, overrides), cache)
        inputs = edits.apply(assumptions.laid_under(inputs) if assumptions else inputs)
    inputs = validate(inputs, _selected_by(inputs, settings, overrides), findings)
    day = _plan(inputs, cache, findings)

    if not _has_trams(day, findings):
        assumptions = None
    elif assumptions:
        findings.extend(assumptions.findings)
    elif inputs.is_typical:
        edits.findings.error(
            "edits.does_not_fit",
            "typical assumptions are made without the edits, and the scenario has errors then. "
            'Mend it in its own files, or set operation.assume = "plain".',
        )
    if not day or findings.has_errors:
        return Stages(inputs, assumptions, day, None)
    inputs = with_edits_showing(inputs, day, findings)
    if inputs.has_saved_assumptions and day.network.paths:
        report_saved_assumptions(inputs, day, findings)
    return Stages(inputs, assumptions, day, build_models(day, inputs))


def build_models(day: DayPlan, inputs: Inputs) -> Models:
    own = model_inputs(inputs)
    undisturbed = build_model(day, own, is_disrupted=False) if day.incidents else None
    return Models(build_model(day, own), undisturbed)


def _plan(inputs: Inputs, cache: StageCache, findings: Findings) -> DayPlan | None:
    drawing, timetable = inputs.drawing, inputs.timetable
    if drawing.has_track:
        findings = findings.about(drawing.file)
    elif not inputs.has_roads_alone:
        return None
    snap_distance = inputs.settings.network.snap_distance
    track = cache.on_disk(lay_track)(only_track(drawing), snap_distance, findings)
    network, trips, cut = lay_routes(
        track,
        timetable.trips,
        inputs.published,
        inputs.vehicle_types,
        inputs.speed_limits,
        route_inputs(inputs),
        cache,
        findings,
    )
    running = replace(timetable, trips=trips)
    return cache.in_memory(plan_day)(
        network, running, cut, day_inputs(inputs), road_inputs(inputs), cache, findings
    )


def _assumptions(
    files: Mapping[str, bytes], settings: Mapping[str, object], cache: StageCache
) -> Assumptions | None:
    """They are made without the edits, or they would take up whatever an edit changes."""
    findings = Findings()
    inputs = validate(cache.in_memory(parse)(files, settings, cache, findings), "", findings)
    day = None if findings.has_errors else _plan(inputs, cache, findings)
    return assume(inputs, day) if _has_trams(day, findings) else None


def _of_base(edits: EditList, overrides: Mapping[str, object]) -> dict[str, object]:
    """The settings of a typical variant's base."""
    kept = {key: value for key, value in edits.settings.items() if not key.startswith(_CHANGES)}
    return kept | dict(overrides) | ({_ASSUME: "typical"} if _ASSUME in edits.settings else {})


def _selected_by(
    inputs: Inputs, settings: Mapping[str, object], overrides: Mapping[str, object]
) -> str:
    if any(key.startswith("timetable") for key in settings):
        return OVERRIDES if overrides else EDITS
    return inputs.settings_file


def _has_trams(day: DayPlan | None, findings: Findings) -> TypeGuard[DayPlan]:
    return bool(day and day.network.paths and not findings.has_errors)
