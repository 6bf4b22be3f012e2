"""Applies the edits from the first of design on, each to the layout that the one before left."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from simcore.cache.stages import StageCache
from simcore.design.blocks import with_blocks_mended
from simcore.design.fixtures import add_fixture
from simcore.design.layout import Layout
from simcore.design.lines import reroute
from simcore.design.new_lines import add_line
from simcore.design.stops import add_stop, move_stop, remove_stop
from simcore.design.times import change_times
from simcore.design.timetable import with_timetable
from simcore.design.track import add_track, remove_track
from simcore.design.works import single_track
from simcore.edits.design import DesignEdit
from simcore.edits.edit import EditError
from simcore.edits.equipment import AddLight, AddSignal
from simcore.edits.file import EditList, Entry
from simcore.edits.lines import AddLine, Reroute
from simcore.edits.stops import AddStop, MoveStop, RemoveStop
from simcore.edits.times import TimesEdit
from simcore.edits.timetable import NewTimetable
from simcore.edits.track import AddTrack, RemoveTrack, SingleTrack
from simcore.findings import Findings

_DEEPEST = 100  # edits whose layouts are looked for in the cache, one within the other


def with_edits(
    layout: Layout,
    entries: Sequence[Entry],
    timetable_file: Mapping[str, bytes],
    cache: StageCache,
    findings: Findings,
) -> Layout:
    """An edit that fails is reported and left out. One more edit costs only its own time.

    A run of edits of times counts as one, since they are quick and come by the hundred.
    """
    is_of_times = [isinstance(entry.edit, TimesEdit) for entry in entries]
    steps = [n for n, pair in enumerate(pairwise(is_of_times), 1) if not all(pair)]
    known = max(steps[:_DEEPEST], default=0)
    if known > 0:
        layout = cache.in_memory(with_edits)(
            layout, entries[:known], timetable_file, cache, findings
        )
    for number, entry in [*enumerate(entries)][known:]:
        if number and is_of_times[number] and isinstance(entries[number - 1].edit, DesignEdit):
            layout = with_blocks_mended(layout, findings)
        if isinstance(entry.edit, DesignEdit | TimesEdit | NewTimetable):
            layout = _designed(layout, entry, timetable_file, findings)
        else:
            layout = _changed(with_blocks_mended(layout, findings), entry, findings)
    return layout


def _designed(
    layout: Layout, entry: Entry, timetable_file: Mapping[str, bytes], findings: Findings
) -> Layout:
    heard = Findings(findings.file)
    try:
        if isinstance(entry.edit, DesignEdit):
            layout = _carried_out(layout, entry.edit, heard)
        elif isinstance(entry.edit, TimesEdit):
            layout = change_times(layout, entry.edit, heard)
        else:
            layout = with_timetable(layout, timetable_file, heard)
    except EditError as error:
        entry.refuse(error, findings)
        findings.extend(each for each in heard if each.file != findings.file)
    else:
        findings.extend(
            entry.claimed(each) if each.file == findings.file else each for each in heard
        )
    return layout


def _carried_out(layout: Layout, edit: DesignEdit, findings: Findings) -> Layout:
    match edit:
        case AddTrack():
            return add_track(layout, edit, findings)
        case RemoveTrack():
            return remove_track(layout, edit, findings)
        case SingleTrack():
            return single_track(layout, edit, findings)
        case AddStop():
            return add_stop(layout, edit, findings)
        case MoveStop():
            return move_stop(layout, edit, findings)
        case RemoveStop():
            return remove_stop(layout, edit, findings)
        case AddLight() | AddSignal():
            return add_fixture(layout, edit, findings)
        case AddLine():
            return add_line(layout, edit, findings)
        case Reroute():
            return reroute(layout, edit, findings)
    raise NotImplementedError(edit.title)


def _changed(layout: Layout, entry: Entry, findings: Findings) -> Layout:
    """The layout after an edit of the inputs. Such an edit changes no trip's stops."""
    inputs = EditList([entry], findings).apply(layout.inputs)
    limits = inputs.speed_limits[len(layout.inputs.speed_limits) :]
    layout = replace(layout, inputs=inputs).with_trips(inputs.timetable.trips, {})
    return replace(layout.with_limits(limits) if limits else layout, settled=layout.trips)
