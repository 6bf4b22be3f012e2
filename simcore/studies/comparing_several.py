"""Compares several variants with one base, and writes the results."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from simcore.atlas.causes import log_for_lights
from simcore.experiments.comparison import Comparison
from simcore.experiments.deadlock import DeadlockError
from simcore.experiments.kept import kept_run
from simcore.experiments.options import RunOptions
from simcore.output import staged, write_summary
from simcore.results.footing import Footing, assumptions_among
from simcore.results.templating import render_file
from simcore.results.trust.verdict import Trust
from simcore.results.variants_report import Variant, Variants, told_apart
from simcore.scenario.scenario import Scenario
from simcore.studies.comparing import carry_out, network_changes_of


@dataclass(frozen=True)
class SeveralResult:
    variants: Variants
    trust: Trust
    footing: Footing
    imprecise: list[str]  # the variants with which a precision was not reached


def compare_several(
    base: Scenario,
    scenarios: Sequence[Scenario],
    options: RunOptions,
    out: Path,
    progress: Callable[[int], object],
) -> SeveralResult:
    """Each pair gets a numbered folder, and the base's replications are simulated only once.

    A deadlock in one variant does not stop the others. If all have one, the first is raised.
    """
    rows, footings, trusts, failures, imprecise = [], [], [], [], []
    listed: list[dict[str, object]] = []
    names, is_logged = told_apart([each.name for each in scenarios]), bool(log_for_lights(base))
    with staged(out) as folder, kept_run(base, options, folder, hindrances=is_logged) as kept:
        for number, (name, scenario) in enumerate(zip(names, scenarios, strict=True), 1):
            pair = Comparison(kept.scenario, scenario, options, log_for_lights, kept.replication)
            try:
                result = carry_out(pair, out / f"variant-{number}")
            except DeadlockError as error:
                failures.append(error)
                rows.append(Variant(name, remark=str(error)))
                listed.append({"name": name, "failure": str(error)})
            else:
                changes, summary = network_changes_of(result), result.summary
                link = f"variant-{number}/report.html"
                rows.append(Variant(name, changes, result.variant.trust, link=link))
                listed.append(
                    {"name": name, "failure": None, "folder": f"variant-{number}"}
                    | {key: summary[key] for key in ("answer", "trust", "verdicts", "price")}
                )
                footings.append(result.footing)
                trusts.append(result.base.trust)
                imprecise += [name] if summary["precision_reached"] is False else []
            progress(number)
        if not trusts:
            raise failures[0]
        trust = Trust.of_sweep(trusts[0], {row.name: row.trust for row in rows if row.changes})
        footing = Footing.of_sweep(Footing.of(base, 1), footings)
        several = SeveralResult(Variants(rows), trust, footing, imprecise)
        write_summary(folder, _summary(base, several) | {"variants": listed})
        (folder / "report.html").write_bytes(_report(base, several, options))
    return several


def _summary(base: Scenario, several: SeveralResult) -> dict[str, object]:
    return {
        "scenario": base.name,
        "railcast": version("railcast"),
        "answer": several.trust.opening(several.variants.answer),
        "trust": several.trust.as_dict(),
        "replications": several.footing.replications,
        "varies": several.footing.varies,
    }


def _report(base: Scenario, several: SeveralResult, options: RunOptions) -> bytes:
    variants = several.variants
    return render_file(
        "sweep.html",
        "comparison",
        f"{len(variants.rows)} variants against {base.name}",
        trust=several.trust,
        variants=variants,
        tables=[variants.table(kpi) for kpi in variants.kpis],
        is_active=False,
        options=options,
        footing=several.footing,
        assumptions=assumptions_among(base.findings),
    )
