"""The KPIs of observed operation, with each day in place of a replication."""

import io
from collections.abc import Mapping, Sequence
from pathlib import Path

from simcore.findings import Findings, ScenarioError
from simcore.inputs.files.folder import all_fit, read_zip
from simcore.inputs.limits import LARGEST_SCENARIO
from simcore.kpis.scope import Scope
from simcore.kpis.tally import Tally
from simcore.observed.positions.files import Member, main_member, members_of, rank_as_table
from simcore.observed.positions.recognition import are_positions
from simcore.observed.reading import Observations, read_observations, read_positions
from simcore.scenario.scenario import Scenario


def load_observations(source: Path, scenario: Scenario) -> Observations:
    """Reads stop visits or positions from a file, a folder or a zip."""
    findings, files = Findings(source.name or str(source)), {}
    try:
        with members_of(source) as members:
            if are_positions(members, scenario.inputs.settings.observed.columns):
                return read_positions(findings.file or "", members, scenario)
        if source.is_dir():
            files = _table_in(members, findings)
        elif source.suffix.lower() == ".zip":
            files = read_zip(source, findings, LARGEST_SCENARIO)
        elif all_fit([(source.name, source.stat().st_size)], findings, LARGEST_SCENARIO):
            files = {source.name: source.read_bytes()}
    except OSError as error:
        findings.error("observed.unreadable", f"cannot be read: {error.strerror or error}.")
    return _read_table(files, findings, scenario)


def observations_in(name: str, content: bytes, scenario: Scenario) -> Observations:
    """Like `load_observations`, for a file or a zip that is in memory."""
    with members_of((name, content)) as members:
        if are_positions(members, scenario.inputs.settings.observed.columns):
            return read_positions(name, members, scenario)
    if not name.lower().endswith(".zip"):
        return read_observations(name, content, scenario)
    findings = Findings(name)
    return _read_table(
        read_zip(io.BytesIO(content), findings, LARGEST_SCENARIO), findings, scenario
    )


def _table_in(members: Sequence[Member], findings: Findings) -> dict[str, bytes]:
    chosen = [main_member(members)] if members else []
    if not all_fit([(each.name, each.size) for each in chosen], findings, LARGEST_SCENARIO):
        return {}
    return {each.name: each.read(each.size) for each in chosen}


def _read_table(files: Mapping[str, bytes], findings: Findings, scenario: Scenario) -> Observations:
    if not files:
        if not findings.has_errors:
            message = "the zip or folder is empty. Put the table or the positions into it."
            findings.error("observed.unreadable", message)
        raise ScenarioError(findings)
    return read_observations(*observed_file(files), scenario)


def observed_file(files: Mapping[str, bytes]) -> tuple[str, bytes]:
    """Picks the table among a zip's files: stop_visits, or else the largest."""
    return max(files.items(), key=lambda each: rank_as_table(each[0], len(each[1])))


def tally_of(observations: Observations, scenario: Scenario) -> Tally:
    tally = Tally(Scope.whole(observations.schedule, scenario.inputs.settings.kpi))
    for _, operation in observations.operations():
        tally.add(operation, tally.measure(operation))
    if not tally.count:
        findings = Findings(observations.file)
        findings.error(
            "observed.no_match",
            f"no {'run' if observations.tracking else 'row'} belongs to a trip of the timetable, "
            "so there is no delay to measure. Check the trips' ids, and that the timetable is that "
            "of these days.",
        )
        raise ScenarioError([*findings, *observations.findings])
    return tally
