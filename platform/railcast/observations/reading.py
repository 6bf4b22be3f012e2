"""Reads an observed set's file, with the names that were given for its columns."""

import csv
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from railcast.observations.models import ObservedSet
from railcast.runs.plan import plan_of
from railcast.scenarios.generating import generate
from railcast.scenarios.models import Version
from simcore import Finding, Scenario
from simcore.findings import Findings
from simcore.inputs.files.text import normalised
from simcore.inputs.limits import LARGEST_FILE
from simcore.inputs.settings.keys import ObservedColumns
from simcore.inputs.sheets.csv_files import split_rows
from simcore.observed.columns import find_table
from simcore.observed.positions.excerpts import first_rows
from simcore.observed.positions.files import DAMAGE, Member, main_member, members_of
from simcore.observed.reading import Observations
from simcore.studies.observing import observations_in

FIRST_ROWS = 6
_CELLS_KEPT, _LETTERS_KEPT = 60, 80


def observations_of(observed: ObservedSet, scenario: Scenario) -> Observations:
    """Raises `ScenarioError` if nothing in it can be used."""
    settings = scenario.inputs.settings
    own = settings.observed.model_copy(
        update={
            "columns": settings.observed.columns.model_copy(update=observed.columns),
            "time_zone": observed.time_zone or settings.observed.time_zone,
        }
    )
    inputs = replace(scenario.inputs, settings=settings.model_copy(update={"observed": own}))
    return observations_in(observed.name, observed.content.read(), replace(scenario, inputs=inputs))


def version_that_ran(observed: ObservedSet, wanted: Version) -> Version:
    """The `wanted` one, unless the days were read against a timetable that it no longer has."""
    if wanted == observed.version or not observed.has_a_timetable:
        return wanted
    own, other = (generate(each) for each in (observed.version, wanted))
    if own and other and plan_of(other.id).schedule.has_the_times_of(plan_of(own.id).schedule):
        return wanted
    return observed.version


def excerpt_of(
    observed: ObservedSet, findings: Iterable[Finding]
) -> tuple[list[str], dict[int, list[str]]]:
    """The header and the rows that its page shows, so that no page loads the whole table."""
    columns, findings = ObservedColumns(**observed.columns), list(findings)
    wanted = {*range(1, FIRST_ROWS + 1), *(each.row for each in findings if each.row)}
    with members_of((observed.name, observed.content.read())) as members:
        if any(each.code.startswith("positions.") for each in findings):
            header, rows = first_rows(members, columns, FIRST_ROWS)
        else:
            header, rows = _rows_of_visits(members, columns, wanted)
    return _short(header), {number: _short(cells) for number, cells in rows.items()}


def _rows_of_visits(
    members: list[Member], columns: ObservedColumns, wanted: set[int]
) -> tuple[list[str], dict[int, list[str]]]:
    table, rows = None, {}
    for member in [main_member(members)] if members else []:
        with suppress(*DAMAGE):
            table = find_table(member.name, member.read(LARGEST_FILE), columns, Findings())
    if not table:
        return [], {}
    text, header = table
    wanted = {header.row, *wanted}
    with suppress(csv.Error):  # a finding explains why the rest cannot be read
        for number, cells in islice(enumerate(split_rows(text, header.delimiter), 1), max(wanted)):
            if number in wanted:
                rows[number] = cells
    return rows.get(header.row, []), rows


def _short(cells: list[str]) -> list[str]:
    return [normalised(cell[:_LETTERS_KEPT]) for cell in cells[:_CELLS_KEPT]]
