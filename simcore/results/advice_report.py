"""An advice with its cost and its check, as plain data that a file or a page can show."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from simcore.advice.advising import Advice
from simcore.advice.running_times import RunningTime
from simcore.findings import Finding, counted
from simcore.kpis.efforts import TOTAL_KPIS
from simcore.names import natural_order
from simcore.results.changes import COMPARED_KPIS, Changes
from simcore.results.footing import Footing
from simcore.results.price import Price
from simcore.results.study_file import render_study
from simcore.results.trust.verdict import NOT_JUDGED, Trust
from simcore.scenario.scenario import Scenario


@dataclass(frozen=True)
class AdviceReport:
    """`changes` has a KPI's title, planned and advised value, difference, interval and verdict."""

    name: str
    answer: str
    cost: str
    basis: str
    changes: list[tuple[str, ...]]
    routes: list[dict[str, Any]]
    layovers: list[tuple[str, ...]]
    trust: dict[str, Any] | None = None
    published: dict[str, Any] | None = None

    @staticmethod
    def of(
        scenario: Scenario,
        advice: Advice,
        check: Changes,
        trust: Trust = NOT_JUDGED,
        today: str = "",
    ) -> "AdviceReport":
        punctuality = check.of("punctuality")
        layovers = sorted(
            advice.layovers, key=lambda each: (natural_order(each.line), each.stop, each.period)
        )
        return AdviceReport(
            name=scenario.name,
            answer=trust.opening(str(punctuality) if punctuality else check.answer()),
            trust=trust.as_dict(),
            cost=f"{_cost(advice)} {_price(advice, check)}".strip(),
            basis=(
                f"The running times are at the percentile {advice.percentile:g}, and the layovers "
                f"let {advice.on_time_starts:.0%} of trips start on time. Both timetables were "
                f"then run{'' if check.exact else ' on fresh random numbers'}. {today}"
            ).strip(),
            changes=[each.as_row() for each in check.headline((*COMPARED_KPIS, *TOTAL_KPIS))],
            routes=sorted(
                _routes(scenario, advice),
                key=lambda r: (natural_order(r["line"]), r["title"], r["period"]),
            ),
            layovers=[
                (
                    e.line,
                    _terminus(scenario, e.stop),
                    _period(e.period),
                    f"{e.trips:,}",
                    _minutes(e.layover),
                )
                for e in layovers
            ],
        )

    def render(self, footing: Footing, findings: Iterable[Finding]) -> bytes:
        return render_study("advice", self, footing, findings)


def _terminus(scenario: Scenario, stop: str) -> str:
    own = scenario.inputs.stop_map.resolve(stop)
    if own in scenario.network.stops:
        return scenario.stop_name(stop)
    return f"{scenario.inputs.sites[own].name} (beyond the map)"


def _routes(scenario: Scenario, advice: Advice) -> list[dict[str, Any]]:
    def route(rows: list[RunningTime]) -> dict[str, Any]:
        planned, advised = sum(row.planned for row in rows), sum(row.advised for row in rows)
        ends = (scenario.stop_name(stop) for stop in (rows[0].from_stop, rows[-1].to_stop))
        return {
            "line": rows[0].line,
            "title": " → ".join(ends),
            "period": _period(rows[0].period),
            "trips": rows[0].trips,
            "times": _times(planned, advised),
            "intervals": [
                (scenario.stop_name(r.to_stop), *_times(r.planned, r.advised)) for r in rows
            ],
        }

    return [route(list(rows)) for _, rows in groupby(advice.running_times, lambda row: row.group)]


def _cost(advice: Advice) -> str:
    (old_hours, hours), (old_vehicles, vehicles) = advice.trip_hours, advice.vehicles
    share = f" ({hours / old_hours - 1:+z.1%})".replace("-", "−") if old_hours else ""
    fleet = f"{counted(vehicles, 'vehicle')} in place of {old_vehicles:,}"
    if vehicles == old_vehicles:
        fleet = f"the same {counted(vehicles, 'vehicle')}"
    estimated = "" if advice.has_blocks else " The timetable has no blocks, so that is an estimate."
    time = f"{hours:,.1f} h in place of {old_hours:,.1f} h{share}"
    return f"Trips take {time}, and need {fleet}.{estimated}"


def _price(advice: Advice, check: Changes) -> str:
    if not (price := Price.of(check)):
        return ""
    # With no blocks, nothing in the advised timetable keeps a vehicle to the advised layovers.
    return str(price) + " That is with the shortest layovers." * (not advice.has_blocks)


def _times(planned: float, advised: float) -> tuple[str, str, str]:
    change = round(advised) - round(planned)
    sign = "+" if change > 0 else "−"
    return _minutes(planned), _minutes(advised), sign + _minutes(abs(change)) if change else ""


def _minutes(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(round(seconds), 60))


def _period(period: str) -> str:
    return "All day" if period == "*" else period.replace("-", "–")
