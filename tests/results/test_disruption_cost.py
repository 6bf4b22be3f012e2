"""What the results say of disruptions, signals and the fleet."""

import re

import plotly.graph_objects as go
import pytest
from pytest import approx
from scipy import stats

from simcore.experiments.knock_on import KnockOn
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import replicate
from simcore.results.disruption_cost import DisruptionCost
from tests.building import EIGHT, HALTING, straight_line
from tests.disrupting import disrupted, diverted, turned_short
from tests.map_views import layers_of
from tests.pictures import figures_in, is_drawable


def report_figures(plan, folder):
    plan.run(replications=2, out=folder)
    return figures_in(folder / "report.html")


def by_name(figure):
    return {trace.name: trace for trace in go.Figure(figure).data}


@pytest.mark.parametrize(
    ("kinds", "figures", "sentence"),
    [
        (
            ["closure"],
            (4, 1680, 11, 600, 0, 720),
            "The closure held 4 trips directly and 11 more by knock-on, 38 min in all; service "
            "recovered 12 min after it ended.",
        ),
        (
            ["closure", "breakdown"],
            (1, 40, 0, 0, 2.5, 0),
            "The 2 disruptions hit 1 trip directly and no more by knock-on, 40 s in all, with 2.5 "
            "stop visits missed; service was back to normal when the last ended.",
        ),
        (["restriction"], (0,) * 6, "The restriction affected no trip."),
    ],
)
def test_the_cost_is_told_in_a_sentence(kinds, figures, sentence):
    estimates = {key: (mean, None) for key, mean in KnockOn(*figures)._asdict().items()}
    assert DisruptionCost(kinds, estimates).sentence().replace("\u00a0", " ") == sentence


def test_the_summary_has_the_cost_with_its_interval_and_the_fleet():
    plan = straight_line().trip("T1", "AB", step=200).trip("T2", "AB", at=EIGHT + 120, step=200)
    plan.trip("T3", "AB", at=EIGHT + 3000).table("halting", HALTING, "*,*,lognormal,20,8,,")
    assert plan.run(replications=1).summary["knock_on"] is None
    disrupted(plan, "closure", x=520, y=0).set(operation__speed_ratio__sd=0.1)
    scenario, summary = plan.load(), plan.run(replications=5).summary
    delays = [replicate(scenario, RunOptions(), n).knock_on.knock_on_delay for n in range(1, 6)]
    low, high = stats.ttest_1samp(delays, 0).confidence_interval()
    expected = {"mean": sum(delays) / 5, "ci_low": low, "ci_high": high}
    assert summary["knock_on"]["knock_on_delay"] == approx(expected)
    assert summary["fleet"] == {"vehicles": 3, "most_at_once": 2}


def test_a_closure_and_a_signal_have_their_place_on_the_map_and_in_the_diagram(tmp_path):
    plan = straight_line(2000, A=100, B=900, C=1700).trip("T", "ABC", step=90)
    disrupted(plan.equip("signal", "<S1>", 400), "closure", x=900, y=0, radius=100)
    figures = report_figures(plan, tmp_path)
    on_map = layers_of(figures["maps"]["punctuality"])
    assert (on_map["Signal"]["points"], on_map["Signal"]["tips"]) == ([[400, 0]], ["Signal <S1>"])
    assert on_map["Closure 08:00–08:10"]["points"] == [[900, 0]]
    diagram = by_name(figures["directions"][0]["timeDistance"])
    box = diagram["Closure 08:00–08:10"]
    assert (set(box.x), set(box.y)) == ({EIGHT, EIGHT + 600, None}, {0.7, 0.9, None})
    assert set(diagram["Signal"].y) == {0.3, None}


@pytest.mark.parametrize("plan", [diverted, turned_short])
def test_the_report_copes_with_missed_visits(plan, tmp_path):
    figures = report_figures(plan(), tmp_path)
    charts = [chart for direction in figures["directions"] for chart in direction.values()]
    assert all(is_drawable(figure) for figure in [*figures["maps"].values(), *charts])
    assert re.search(r"The closure hit .* missed; ", (tmp_path / "report.html").read_text("utf-8"))


def test_no_line_of_the_diagram_crosses_track_that_vehicles_turned_short_of(tmp_path):
    diagram = by_name(report_figures(turned_short(), tmp_path)["directions"][0]["timeDistance"])
    assert None not in diagram["Timetable"].y
    kilometres = diagram["Simulated"].y
    gap = kilometres.index(None)
    assert (kilometres[gap - 1], kilometres[gap + 1]) == approx((0.615, 1.015), abs=0.002)
