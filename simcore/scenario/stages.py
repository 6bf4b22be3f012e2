"""From a scenario's files to its model: parse, edit, validate, and then the stages.

Every scenario and every variant takes this one way. The cache hands back each stage whose
arguments are unchanged, so a stage that an edit touches can never be left stale.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile
from pathlib import PurePosixPath
from typing import NamedTuple, TypeGuard

from simcore.cache.digests import digest, name_after
from simcore.cache.stages import StageCache
from simcore.design.applying import with_edits
from simcore.design.finishing import finished
from simcore.design.layout import Layout
from simcore.edits.edit import EditError
from simcore.edits.file import EditList, Entry, split_edits
from simcore.edits.timetable import NewTimetable
from simcore.edits.track import AddTrack
from simcore.findings import Findings
from simcore.inputs.content import Inputs
from simcore.inputs.drawing import Alignment
from simcore.inputs.files.recognition import CHANGED_TIMETABLE, EDITS, SETTINGS
from simcore.inputs.files.sources import Sources
from simcore.inputs.parsing import parse
from simcore.inputs.settings.file import OVERRIDES
from simcore.inputs.validating import check_tables, validate
from simcore.model.building import Built, build_model
from simcore.operations.day_plan import DayPlan, plan_day, sketch_day
from simcore.operations.whole_trips import ends_on_map
from simcore.passengers.places import Places
from simcore.scenario.interval_limits import with_edits_showing
from simcore.scenario.laying import Laid, about_the_track, lay_network
from simcore.scenario.missing_track import mending_entries, with_mends
from simcore.scenario.patronage import Patronage, patronage_of, with_passengers
from simcore.scenario.stage_inputs import day_inputs, model_inputs, road_inputs
from simcore.typical.assuming import assume, report_saved_assumptions
from simcore.typical.assumptions import Assumptions

# The settings that change the tramway. Others say how to read it, and hold for its base too.
_CHANGES = (
    *("operation.", "road.", "network.curve_acceleration", "network.untagged_speed_kmh"),
    *("passengers.longest_walk", "passengers.change_penalty", "passengers.timed_from"),
    *("passengers.alighting_share", "passengers.boarding_time", "passengers.transfer_wait"),
)
_ASSUME = "operation.assume"


class Models(NamedTuple):
    whole: Built
    undisturbed: Built | None  # the same day without its disruptions, if it has any
    places: Places | None = None  # with demand or connections


class Stages(NamedTuple):
    """With errors there are no `models`, and with neither track nor roads no `day`."""

    inputs: Inputs
    assumptions: Assumptions | None
    day: DayPlan | None
    models: Models | None
    patronage: Patronage | None = None


@dataclass(frozen=True)
class _Base:
    """What the edits of design start from: all before the first of them has been applied."""

    inputs: Inputs
    assumptions: Assumptions | None
    laid: Laid | None

    @cached_property
    def layout(self) -> Layout:
        assert self.laid
        layout = Layout.of(
            self.laid.network, self.laid.trips, self.inputs, ends_on_map(self.laid.cut)
        )
        name_after(layout, f"{digest(self)} layout")
        return layout


def build_stages(
    files: Mapping[str, bytes],
    overrides: Mapping[str, object],
    cache: StageCache,
    findings: Findings,
) -> Stages:
    unedited, inputs, assumptions, day = _build_day(
        files, overrides, cache, findings, is_sketch=False
    )
    if not day or findings.has_errors:
        return Stages(inputs, assumptions, day, None)
    inputs = with_edits_showing(inputs, day, findings)
    if inputs.has_saved_assumptions and day.network.paths:
        report_saved_assumptions(inputs, day, findings)
    patronage = None
    if inputs.has_demand and day.timetable.trips:
        patronage = cache.in_memory(_patronage)(unedited, cache, findings)
        patronage = patronage or patronage_of(
            inputs, day.network, day.timetable.trips, cache, findings
        )
    models = build_models(day, inputs, patronage, cache, findings)
    return Stages(inputs, assumptions, day, None if findings.has_errors else models, patronage)


def sketch_stages(
    files: Mapping[str, bytes],
    overrides: Mapping[str, object],
    cache: StageCache,
    findings: Findings,
) -> Stages:
    """Without what only a run needs. It finds every error, so it is enough to check an edit."""
    return Stages(*_build_day(files, overrides, cache, findings, is_sketch=True)[1:], None)


def _build_day(
    files: Mapping[str, bytes],
    overrides: Mapping[str, object],
    cache: StageCache,
    findings: Findings,
    *,
    is_sketch: bool,
) -> tuple[Inputs, Inputs, Assumptions | None, DayPlan | None]:
    """It starts with the inputs as they were read, and as the edits leave them."""
    files, edits = split_edits(files, findings)
    if edits.settings:
        edits.check_settings(Sources.of(files, Findings()).content(SETTINGS))
    settings = edits.settings | dict(overrides)
    files, timetable_file = _split_timetable(files, edits)
    read = cache.in_memory(parse)(files, settings, cache, findings)
    mends, before, designing = _in_order(read, edits, cache, findings)
    base = cache.in_memory(_base)(
        read,
        files,
        _of_base(edits, overrides),
        _selected_by(read, settings, overrides),
        mends,
        before,
        cache,
        edits.findings,
    )
    inputs, assumptions, laid = base.inputs, base.assumptions, base.laid
    if designing and laid and laid.network.paths and not findings.has_errors:
        own = designing, timetable_file, cache, edits.findings
        layout = cache.in_memory(with_edits)(base.layout, *own)
        inputs, network = finished(layout, laid.network, edits.findings)
        laid = Laid(network, inputs.timetable.trips, laid.cut)
    elif designing and not findings.has_errors:
        designing[0].refuse(EditError("the scenario has no trams."), edits.findings)
    check_tables(read, inputs, findings)
    day = _plan(inputs, laid, cache, findings, is_sketch=is_sketch)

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
    if inputs.has_demand and not is_sketch and (of_base := _of_base(edits, overrides)) != settings:
        unedited = cache.in_memory(parse)(files, of_base, cache, unheard := Findings())
        read = read if unheard.has_errors else unedited
    return with_mends(read, mends), inputs, assumptions, day


def build_models(
    day: DayPlan, inputs: Inputs, patronage: Patronage | None, cache: StageCache, findings: Findings
) -> Models:
    own, places = model_inputs(inputs), None
    models = [build_model(day, own)]
    if day.incidents:
        models.append(build_model(day, own, is_disrupted=False))
    if day.timetable.trips and (patronage or inputs.demand.connections):
        models, places = with_passengers(models, day, inputs, patronage, cache, findings)
    return Models(models[0], models[1] if day.incidents else None, places)


def _patronage(read: Inputs, cache: StageCache, findings: Findings) -> Patronage | None:
    """From the published trips. None if only the edits let any run."""
    unheard = Findings()
    timetable = replace(read.timetable, trips=read.published)
    inputs = validate(replace(read, timetable=timetable, all_trips=read.published), "", unheard)
    laid = None if unheard.has_errors else lay_network(inputs, cache, unheard)
    if not laid or not laid.trips or unheard.has_errors:
        return None
    return patronage_of(inputs, laid.network, laid.trips, cache, findings)


def _split_timetable(
    files: dict[str, bytes], edits: EditList
) -> tuple[dict[str, bytes], dict[str, bytes]]:
    """Holds the changed trips back, if an edit says where they come in."""
    if not any(isinstance(edit, NewTimetable) for edit in edits.edits):
        return files, {}
    held = {name for name in files if PurePosixPath(name).name.lower() == CHANGED_TIMETABLE}
    return {n: c for n, c in files.items() if n not in held}, {name: files[name] for name in held}


def _in_order(
    read: Inputs, edits: EditList, cache: StageCache, findings: Findings
) -> tuple[tuple[Alignment, ...], list[Entry], list[Entry]]:
    """The track that mends the drawing, the edits before the first of design, and all others."""
    if findings.has_errors:
        return (), [], []
    drawn = [entry for entry in edits.entries if isinstance(entry.edit, AddTrack)]
    mending = cache.in_memory(mending_entries)(read, drawn, cache, edits.findings) if drawn else []
    others = [entry for entry in edits.entries if entry not in mending]
    before = list(takewhile(lambda entry: entry.edit.stage != "design", others))
    mends = tuple(each.edit.alignment for each in mending if isinstance(each.edit, AddTrack))
    return mends, before, others[len(before) :]


def _base(
    read: Inputs,
    files: Mapping[str, bytes],
    of_base: Mapping[str, object],
    selected_by: str,
    mends: tuple[Alignment, ...],
    entries: Sequence[Entry],
    cache: StageCache,
    about_edits: Findings,
) -> _Base:
    findings = about_edits.about(None)
    inputs, assumptions = with_mends(read, mends), None
    if not findings.has_errors:
        if inputs.is_typical:
            assumptions = cache.on_disk(_assumptions)(files, of_base, mends, cache)
        inputs = assumptions.laid_under(inputs) if assumptions else inputs
        inputs = EditList(entries, about_edits).apply(inputs)
    inputs = validate(inputs, selected_by, findings)
    return _Base(inputs, assumptions, lay_network(inputs, cache, findings))


def _plan(
    inputs: Inputs, laid: Laid | None, cache: StageCache, findings: Findings, *, is_sketch: bool
) -> DayPlan | None:
    if not laid:
        return None
    running = replace(inputs.timetable, trips=laid.trips)
    own = day_inputs(inputs), road_inputs(inputs), cache, about_the_track(inputs, findings)
    plan = sketch_day if is_sketch else cache.in_memory(plan_day)
    return plan(laid.network, running, laid.cut, *own)


def _assumptions(
    files: Mapping[str, bytes],
    settings: Mapping[str, object],
    mends: tuple[Alignment, ...],
    cache: StageCache,
) -> Assumptions | None:
    """They are made without the edits, or they would take up whatever an edit changes."""
    findings = Findings()
    read = cache.in_memory(parse)(files, settings, cache, findings)
    inputs = validate(with_mends(read, mends), "", findings)
    laid = None if findings.has_errors else lay_network(inputs, cache, findings)
    day = _plan(inputs, laid, cache, findings, is_sketch=False)
    return assume(inputs, day) if _has_trams(day, findings) else None


def _of_base(edits: EditList, overrides: Mapping[str, object]) -> dict[str, object]:
    """The settings of a variant's base, on which its typical values and its demand rest."""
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
