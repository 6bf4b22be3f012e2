"""Searches for a better timetable, compares it with today's, and writes it ready to publish."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any, cast

import polars as pl

from simcore.edits.file import write_edits
from simcore.experiments.days import without_disruptions
from simcore.experiments.needs import require_trams
from simcore.experiments.options import OptionError, RunOptions
from simcore.findings import quoted
from simcore.inputs.files.recognition import EDITS
from simcore.inputs.timetable.frames import frame_of
from simcore.notebook.cards import optimisation_card
from simcore.optimising.limits import LEVERS, USUAL_MINUTES, USUAL_SHIFT, Connection, Lever, Limits
from simcore.optimising.searching import Outcome, Progress, search
from simcore.optimising.trials import Judge
from simcore.output import require_no_strays, staged, write_scenario, write_summary
from simcore.publishing.files import WORKBOOK, published_files
from simcore.results import tables
from simcore.results.optimisation_report import OptimisationReport
from simcore.results.optimisation_tables import CHANGES, OptimisationTables
from simcore.scenario.chance import varies
from simcore.scenario.scenario import Scenario
from simcore.studies.checked_timetable import CheckedTimetable
from simcore.studies.comparing import changes_of, compare


class OptimisationResult(CheckedTimetable):
    """The outcome of `optimise`. `scenario` has the new timetable; `comparison` is its check.

    If nothing is clearly better, that timetable is today's.
    """

    def __init__(self, given: Scenario, limits: Limits, outcome: Outcome, jobs: int | None) -> None:
        self._given, self._tables = given, OptimisationTables(given, limits, outcome)
        edits = [change.edit for change in outcome.chosen.changes] if outcome.chosen else []
        changed = given.with_edits(edit.as_dict() for edit in edits) if edits else given
        comparison = compare(
            without_disruptions(given),
            without_disruptions(changed),
            replications=self._tables.replications or None,
            seed=outcome.check_seed,
            jobs=jobs,
        )
        published = published_files(given, changed.day.timetable.trips)
        written = given.with_timetable(frame_of(published.trips))
        super().__init__(replace(written, name=given.name), comparison, published)

    @cached_property
    def changes(self) -> pl.DataFrame:
        """The rows of changes.csv: the one that brings most comes first."""
        return self._tables.changes(self._tables.outcome.chosen)

    @property
    def edits(self) -> list[dict[str, Any]]:
        """The changes for `with_edits`, in the order of edits.toml."""
        chosen = self._tables.outcome.chosen
        return [change.edit.as_dict() for change in chosen.changes] if chosen else []

    @property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        check, report = self.comparison.summary, self._report
        return {
            "scenario": self._given.name,
            "railcast": version("railcast"),
            "trust": self.trust.as_dict(),
            "answer": self.trust.opening(f"{report.answer} {report.details}"),
            "caveats": report.caveats,
            "calibrated": self.footing.is_calibrated,
            **{key: check[key] for key in ("replications", "varies", "verdicts", "price")},
            **self._tables.summary(),
            "findings": [finding.as_dict() for finding in self.published.findings],
        }

    @cached_property
    def _report(self) -> OptimisationReport:
        check = changes_of(self.comparison)
        return OptimisationReport.of(self._tables, check, self.published, self.trust, self.footing)

    def _repr_html_(self) -> str:
        return optimisation_card(self._report, self.trust, self.footing).html()


def report_of(result: OptimisationResult) -> OptimisationReport:
    return result._report


def exports_of(result: OptimisationResult) -> dict[str, bytes]:
    """By their paths. The files of each choice but the chosen one are in a folder."""
    own = result._tables
    files = {"differences.csv": tables.figures_csv(result.comparison.differences)}
    for choice in dict.fromkeys([own.outcome.chosen, *own.outcome.choices]):
        folder, changes = own.folder_of(choice), choice.changes if choice else []
        files[folder + CHANGES] = tables.figures_csv(own.changes(choice))
        files[folder + EDITS] = write_edits([change.edit for change in changes])
    return result.published.files | files


def limits_of(
    minutes: float = USUAL_MINUTES,
    vehicles: int | None = None,
    largest_shift: float = USUAL_SHIFT,
    fix_lines: Iterable[str] = (),
    fix_connections: Iterable[str | Sequence[str]] = (),
    whole_minutes: bool = True,
    without: Iterable[str] = (),
) -> Limits:
    """From the options of `optimise`. Raises `OptionError` if they clash in any scenario."""
    off = {lever.replace("-", "_") for lever in _listed(without)}
    return Limits(
        minutes,
        # What is no lever stays in, so that `Limits` names it.
        cast(frozenset[Lever], frozenset(off.symmetric_difference(LEVERS))),
        vehicles,
        largest_shift,
        frozenset(map(str, _listed(fix_lines))),
        tuple(map(_connection, _listed(fix_connections))),
        whole_minutes,
    )


def require_intervals(replications: int | None, *, varies: bool) -> None:
    if varies and replications == 1:
        raise OptionError("one replication cannot tell a gain from chance. Give 2 or more.")


def optimise(
    scenario: Scenario,
    *,
    minutes: float = USUAL_MINUTES,
    vehicles: int | None = None,
    largest_shift: float = USUAL_SHIFT,
    fix_lines: Iterable[str] = (),
    fix_connections: Iterable[str | Sequence[str]] = (),
    whole_minutes: bool = True,
    without: Iterable[str] = (),
    replications: int | None = None,
    seed: int = 1,
    jobs: int | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] = lambda: False,
    judge: Judge | None = None,
) -> OptimisationResult:
    """Searches for a better timetable, as `railcast optimise` does.

    A connection is a stop and two lines. `progress` gets the `share` of the time that is used, the
    `stage`, and the `best` so far. Once `should_stop` says so, that one is checked and kept.
    """
    limits = limits_of(
        minutes, vehicles, largest_shift, fix_lines, fix_connections, whole_minutes, without
    )
    RunOptions(replications, seed=seed, jobs=jobs)  # refuses bad ones before the search
    require_trams(scenario, "optimising")
    require_intervals(replications, varies=varies(scenario))

    def carry_out() -> OptimisationResult:
        outcome = search(
            scenario,
            limits,
            seed=seed,
            jobs=jobs,
            checks=replications,
            judge=judge,
            progress=progress or (lambda progress: None),
            should_stop=should_stop,
        )
        return OptimisationResult(scenario, limits, outcome, jobs)

    if out is None:
        return carry_out()
    # A folder that cannot be written is refused before the search has taken its minutes.
    _require_room_for(scenario, Path(out, "scenario"))
    with staged(Path(out), replaces=[WORKBOOK]) as folder:
        result = carry_out()
        files = exports_of(result)
        for name in (name for name in files if "/" not in name):
            (folder / name).write_bytes(files[name])
        write_summary(folder, result.summary)
        report = result._report.render(result.footing, scenario.findings)
        (folder / "report.html").write_bytes(report)
        write_scenario(Path(out, "scenario"), result.scenario.recipe.as_files())
        _write_choices(Path(out), {name: own for name, own in files.items() if "/" in name})
    return result


def _require_room_for(scenario: Scenario, folder: Path) -> None:
    if folder.is_dir():
        today = scenario.timetable, scenario.inputs, scenario.assumptions
        require_no_strays(folder, scenario.recipe.with_timetable(*today).as_files())


def _write_choices(out: Path, files: Mapping[str, bytes]) -> None:
    """Those of an earlier search go, or they would pass for this one's."""
    for earlier in [*out.glob("choice-[0-9]/")]:
        for name in (CHANGES, EDITS):
            (earlier / name).unlink(missing_ok=True)
        with suppress(OSError):
            earlier.rmdir()
    for name, content in files.items():
        (out / name).parent.mkdir(exist_ok=True)
        (out / name).write_bytes(content)


def _listed(values: Iterable[Any]) -> list[Any]:
    return [values] if isinstance(values, str) else [*values]


def _connection(given: str | Sequence[str]) -> Connection:
    """Split from the right, since a stop's name may have a comma."""
    parts = given.rsplit(",", 2) if isinstance(given, str) else given
    parts = [str(part).strip() for part in parts]
    if len(parts) != 3 or not all(parts):
        raise OptionError(
            f"a connection is a stop and two lines, like Teatr,4,52, not {quoted(','.join(parts))}."
        )
    return Connection(*parts)
