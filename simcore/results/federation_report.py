"""Writes a federation's cases: their tables, federation.json and federation.html."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path

import polars as pl

from simcore.experiments.options import RunOptions
from simcore.output import staged
from simcore.results.cases import CASE_FILES, CaseResult, overall
from simcore.results.tables import write_tables
from simcore.results.templating import render_file
from simcore.results.trust.verdict import Trust

_OF_A_RUN = ("summary.json", "report.html", "road_kpis.csv", "sensor_counts.csv", "decisions.csv")


@contextmanager
def write_cases(
    out: Path | None, name: str, options: RunOptions
) -> Iterator[Callable[[Sequence[CaseResult], Trust], None]]:
    """Gives the function that writes the cases. An unwritable folder fails before they run.

    The first case's files lie in the folder itself, and the others' in `cases`.
    """
    if out is None:
        yield lambda *_: None
        return
    stale = list(CASE_FILES)
    with staged(out, replaces=stale) as folder:

        def finish(cases: Sequence[CaseResult], trust: Trust) -> None:
            stale.extend(_OF_A_RUN if cases[0].kpis is None else ())
            for earlier in (each for file in CASE_FILES for each in out.glob(f"cases/*/{file}")):
                earlier.unlink()
            for number, case in enumerate(cases):
                with (
                    staged(out / _folder_of(number, case)) if number else nullcontext(folder) as own
                ):
                    for file, content in case.files().items():
                        (own / file).write_bytes(content)
            for empty in (each for each in out.glob("cases/*/") if not any(each.iterdir())):
                empty.rmdir()
            _write_totals(name, options, cases, trust, folder)

        yield finish


def _write_totals(
    name: str, options: RunOptions, cases: Sequence[CaseResult], trust: Trust, folder: Path
) -> None:
    summaries = [case.summary() | {"folder": _folder_of(n, case)} for n, case in enumerate(cases)]
    summary = json.dumps({"scenario": name, "trust": trust.as_dict(), "cases": summaries}, indent=2)
    (folder / "federation.json").write_text(summary + "\n", encoding="utf-8")
    rows = [(c.name, c.verdict, " ".join(c.reasons), _folder_of(n, c)) for n, c in enumerate(cases)]
    table = pl.DataFrame(rows, schema=["case", "verdict", "reasons", "folder"], orient="row")
    write_tables(folder, {"cases.csv": table})
    page = render_file(
        "federation.html",
        "co-simulation",
        name,
        trust=trust,
        answer=overall([case.verdict for case in cases]),
        replications=options.replications or 1,
        seed=options.seed,
        cases=summaries,
        shown=[case.details(number) for number, case in enumerate(cases, 1)],
    )
    (folder / "federation.html").write_bytes(page)


def _folder_of(number: int, case: CaseResult) -> str:
    words = "-".join(re.findall("[a-z0-9]+", case.name.lower()))[:60]
    return f"cases/{number}-{words}".rstrip("-") if number else "."
