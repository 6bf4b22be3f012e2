"""A scenario's files, with some of their roles played by new ones."""

import csv
import io
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import astuple

from simcore.edits.edit import Edit
from simcore.edits.file import read_edits, write_edits
from simcore.findings import Findings
from simcore.inputs.distributions import Distribution
from simcore.inputs.reading import Inputs
from simcore.inputs.recognition import EDITS, SETTINGS
from simcore.inputs.settings_file import with_overrides
from simcore.model.scenario import Scenario
from simcore.names import as_cell, natural_order

_DISTRIBUTION = ("distribution", "mean", "sd", "min", "max", "samples")


def rewritten(
    scenario: Scenario,
    new: Mapping[str, tuple[str, bytes]],
    absorbed: Collection[type[Edit]],
) -> dict[str, bytes]:
    """`new` has a name and a content for each role. They take in the `absorbed` kinds of edit.

    Files that play no role are left behind, and overrides are written into the settings.
    """
    sources, new = scenario.sources, dict(new)
    edits = read_edits(sources.content(EDITS), Findings()).edits
    if any(type(edit) in absorbed for edit in edits):
        new[EDITS] = EDITS, write_edits([edit for edit in edits if type(edit) not in absorbed])
    if scenario.overrides:
        new[SETTINGS] = SETTINGS, with_overrides(sources.content(SETTINGS), scenario.overrides)
    kept = {part.file for role, parts in sources.parts.items() if role not in new for part in parts}
    files = {name.rpartition("/")[2]: sources.files[name] for name in sorted(kept)}
    return files | {name: content for name, content in new.values() if content}


def fitted_tables(inputs: Inputs) -> dict[str, bytes]:
    halting = ([*key, *_cells(each)] for key, each in inputs.halting.values.items())
    entries = (
        [*key, each.probability, *_cells(each.distribution)]
        for key, each in inputs.entry_delays.values.items()
    )
    running = ([*key, *map(_written, astuple(each))] for key, each in inputs.running.values.items())
    return {
        "halting.csv": _by_key([*inputs.halting.columns, *_DISTRIBUTION], halting),
        "entry_delays.csv": _by_key(
            [*inputs.entry_delays.columns, "probability", *_DISTRIBUTION], entries
        ),
        "running.csv": _by_key([*inputs.running.columns, "mean", "sd", "limit_kmh"], running),
    }


def as_csv(
    header: Sequence[str], rows: Iterable[Iterable[object]], *, is_for_people: bool = True
) -> bytes:
    """A file for people may be opened in a spreadsheet, so no name in it is left a formula."""
    text = io.StringIO()
    cell = as_cell if is_for_people else str
    csv.writer(text, lineterminator="\n").writerows(
        [header, *([cell(str(c)) for c in row] for row in rows)]
    )
    return text.getvalue().encode()


def _by_key(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    return as_csv(header, sorted(rows, key=lambda row: [natural_order(str(c)) for c in row[:3]]))


def _written(number: float) -> str:
    return f"{number:.6g}" if math.isfinite(number) else ""


def _cells(each: Distribution) -> list[object]:
    """The mean and the spread of an empirical distribution are there for the reader."""
    spread = (
        math.dist(each.samples, [each.mean] * len(each.samples)) / max(len(each.samples), 1) ** 0.5
    )
    numbers = (each.mean, spread or each.sd, each.lowest, each.highest)
    return [each.kind, *map(_written, numbers), " ".join(f"{sample:g}" for sample in each.samples)]
