"""A scenario's files, with some of their roles played by new ones."""

from collections.abc import Collection, Mapping

from simcore.edits.edit import Edit
from simcore.edits.file import read_edits, write_edits
from simcore.edits.setting import Setting
from simcore.findings import Findings
from simcore.inputs.files.recognition import EDITS, SETTINGS
from simcore.inputs.settings.file import with_overrides
from simcore.inputs.tables import writing
from simcore.scenario.scenario import Scenario
from simcore.typical.assumptions import Assumptions


def rewritten(
    scenario: Scenario,
    new: Mapping[str, tuple[str, bytes]],
    absorbed: Collection[type[Edit]],
    fitted: Mapping[str, object] | None = None,
) -> dict[str, bytes]:
    """`new` has a name and a content for each role. They take in the `absorbed` kinds of edit.

    The `fitted` settings replace all others with their keys, in edits too.
    Files that play no role are left behind, and overrides are written into the settings.
    Assumptions become tables, since made anew they would take up whatever the new files change.
    """
    sources, new, settings = scenario.sources, dict(new), dict(scenario.overrides)
    fitted = fitted or {}
    if assumed := scenario.assumptions:
        new = {role: (role, table) for role, table in _tables(scenario, assumed).items()} | new
        settings |= {"operation.assume": "plain", "operation.tables_are_assumed": True}
        settings |= assumed.settings
    edits = read_edits(sources.content(EDITS), Findings()).edits
    left = [
        edit
        for edit in edits
        if type(edit) not in absorbed and not (isinstance(edit, Setting) and edit.key in fitted)
    ]
    if left != edits:
        new[EDITS] = EDITS, write_edits(left)
    if settings := settings | dict(fitted):
        new[SETTINGS] = SETTINGS, with_overrides(sources.content(SETTINGS), settings)
    kept = {part.file for role, parts in sources.parts.items() if role not in new for part in parts}
    files = {name.rpartition("/")[2]: sources.files[name] for name in sorted(kept)}
    return files | {name: content for name, content in new.values() if content}


def with_assumptions_saved(scenario: Scenario) -> dict[str, bytes]:
    """The files of a scenario that states all that this one assumes, and runs just like it."""
    return rewritten(scenario, {}, absorbed=())


def _tables(scenario: Scenario, assumed: Assumptions) -> dict[str, bytes]:
    """Only those that gain rows. Edits stay edits, so the rows are those from before them."""
    tables = {
        "halting.csv": writing.halting_csv(assumed.halting),
        "entry_delays.csv": writing.entry_delays_csv(assumed.entry_delays),
        "running.csv": writing.running_csv(scenario.inputs.running, assumed.hold_ups.values),
        "platforms.csv": writing.platforms_csv(assumed.places),
        "lights.csv": writing.lights_csv([*assumed.listed_lights, *assumed.lights]),
    }
    return {role: table for role, table in tables.items() if role in assumed.tables}
