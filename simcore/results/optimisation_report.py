"""A search for a better timetable, as plain data that a file or a page can show."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from simcore.charts.figure import Json
from simcore.charts.labels import LABELS
from simcore.charts.trade_off import Option, trade_off_chart
from simcore.findings import Finding
from simcore.kpis.efforts import TOTAL_KPIS
from simcore.names import natural_order
from simcore.optimising.choosing import Choice
from simcore.publishing.files import Published
from simcore.results import optimisation_wording as wording
from simcore.results.changes import COMPARED_KPIS, Changes
from simcore.results.footing import Footing
from simcore.results.optimisation_tables import OptimisationTables, leading_kpis
from simcore.results.price import Price
from simcore.results.published import published_section
from simcore.results.study_file import render_study
from simcore.results.todays_figures import which_run
from simcore.results.trust.verdict import Trust

Row: TypeAlias = dict[str, Any]

_CHANGES_SHOWN = 12
_CUT_BLOCKS = ("publishing.block_parted", "publishing.block_broken")


@dataclass(frozen=True)
class OptimisationReport:
    """`choices` go by their vehicles, with today's timetable among them.

    `check` has a KPI's title, today's and the new value, difference, interval and verdict. The
    `top_changes` are also among those `by_line`, which is empty if there are no others.
    """

    name: str
    answer: str
    details: str
    cost: str
    caveats: list[str]
    today: str  # which run gives today's figures
    kpis: list[str]
    choices: list[Row]
    charts: list[tuple[str, Json]]
    top_changes: list[Row]
    by_line: list[Row]
    check: list[tuple[str, ...]]
    limits: list[str]
    published: dict[str, Any]
    trust: dict[str, Any] | None

    @staticmethod
    def of(
        tables: OptimisationTables,
        check: Changes,
        published: Published,
        trust: Trust,
        footing: Footing,
    ) -> "OptimisationReport":
        outcome, chosen = tables.outcome, tables.outcome.chosen
        answer, details = wording.answer_and_details(tables)
        kpis, changes = leading_kpis(outcome.today), tables.changes(chosen).to_dicts()
        choices = [_today(tables, kpis), *(_choice(tables, c, kpis) for c in outcome.choices)]
        compared = dict.fromkeys((*kpis[:1], *COMPARED_KPIS, *TOTAL_KPIS))
        return OptimisationReport(
            name=tables.scenario.name,
            answer=footing.cautioned(trust.opening(answer), trust),
            details=details,
            cost=str(Price.of(check) or "") if chosen else "",
            caveats=_caveats(tables, published),
            today=which_run(
                tables.scenario,
                outcome.check_seed,
                tables.replications,
                is_undisturbed=bool(tables.scenario.day.incidents),
            )
            if tables.replications
            else "",
            kpis=kpis,
            choices=sorted(choices, key=lambda row: row["vehicles"]),
            charts=[(LABELS[k].title, _chart(tables, k)) for k in kpis[:2] if outcome.choices],
            top_changes=changes[:_CHANGES_SHOWN],
            by_line=_by_line(changes) if len(changes) > _CHANGES_SHOWN else [],
            check=[each.as_row() for each in check.headline(compared)] if chosen else [],
            limits=[*wording.limits_in_words(tables.limits, outcome)],
            published=published_section(published),
            trust=trust.as_dict(),
        )

    @property
    def sentences(self) -> list[str]:
        """What follows the answer."""
        return [*filter(None, (self.details, self.cost, *self.caveats))]

    def render(self, footing: Footing, findings: Iterable[Finding]) -> bytes:
        return render_study("optimisation", self, footing, findings)


def _caveats(tables: OptimisationTables, published: Published) -> list[str]:
    outcome, said = tables.outcome, []
    if outcome.chosen and outcome.was_stopped:
        said.append("The search was stopped early, so there may be a better timetable.")
    if outcome.chosen:
        selection = tables.scenario.inputs.settings.timetable
        said += wording.what_was_left_out(selection, outcome.chosen)
    if any(finding.code in _CUT_BLOCKS for finding in published.findings):
        said.append(
            "The vehicles are counted for the studied trips alone. Some blocks had to be cut in "
            "the files, so the whole timetable may need more vehicles than today’s."
        )
    if any(tables.changes_blocks(choice) for choice in outcome.choices):
        said.append(
            "Where blocks change, check the drivers’ duties and breaks, which are not modelled."
        )
    if tables.scenario.day.incidents:
        said.append(
            "Disruptions are left out of the search and the check. The new scenario still has "
            "them, so a run of it gives other figures."
        )
    return said


def _today(tables: OptimisationTables, kpis: Sequence[str]) -> Row:
    today = tables.outcome.today
    return {
        "number": None,
        "vehicles": today.vehicles,
        "figures": [{"value": LABELS[kpi].value(today.mean(kpi))} for kpi in kpis],
    }


def _choice(tables: OptimisationTables, choice: Choice, kpis: Sequence[str]) -> Row:
    def figure(kpi: str) -> Row:
        if not (change := tables.difference(choice, kpi)):
            return {"value": "–"}
        value = change.label.value(change.variant[0])
        return {"value": value, "change": change.shown, "verdict": change.shown_verdict}

    return {
        "number": tables.number_of(choice),
        "folder": tables.folder_of(choice),
        "is_chosen": choice is tables.outcome.chosen,
        "verdict": wording.verdict_on(choice, tables.outcome),
        "vehicles": choice.scores.vehicles,
        "changes": len(choice.changes),
        "figures": [figure(kpi) for kpi in kpis],
    }


def _chart(tables: OptimisationTables, kpi: str) -> Json:
    outcome = tables.outcome
    options = [
        Option(
            f"Choice {tables.number_of(choice)}",
            choice.scores.vehicles,
            (change.variant[0], change.difference[1]),
            choice is outcome.chosen,
        )
        for choice in outcome.choices
        if (change := tables.difference(choice, kpi))
    ]
    today = Option("Today", outcome.today.vehicles, (outcome.today.mean(kpi), None))
    return trade_off_chart(LABELS[kpi], today, options)


def _by_line(changes: Iterable[Row]) -> list[Row]:
    """The changes of blocks belong to no line, and come last."""
    lines = defaultdict[str, list[Row]](list)
    for change in changes:
        lines[change["line"] or ""].append(change)
    ordered = sorted(lines, key=lambda line: (not line, natural_order(line)))
    return [{"line": line, "changes": lines[line]} for line in ordered]
