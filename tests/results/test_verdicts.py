"""A verdict follows the size of a change, and what passengers feel."""

import json
from dataclasses import replace

import polars as pl
import pytest
from playwright.sync_api import expect
from pytest import approx

import simcore
from simcore.charts.labels import LABELS
from simcore.results.changes import Changes
from simcore.results.headline import KpiLookup
from simcore.results.sweep_report import Best
from tests.building import HALTING, straight_line
from tests.capacity.surveys import busy_stop
from tests.commands import railcast
from tests.timetables import slow_stop, trunk

MIXED = "The variant is better in some ways, and worse in others."
ALIKE = "Mean delay differs too little between these values to matter."
NOTHING = "There is no clear change that matters to the network as a whole."


def changed(half_width=0.0, **kpis):
    """Each KPI is given as its values in the base and the variant."""
    columns = [(base, variant, variant - base) for base, variant in kpis.values()]
    sides = (dict(zip(kpis, side, strict=True)) for side in zip(*columns, strict=True))
    return Changes(*(KpiLookup.of_network({k: (s[k], half_width) for k in s}) for s in sides))


def compared(tmp_path, base, variant):
    folders = [plan.write(tmp_path / name) for plan, name in ((base, "a"), (variant, "b"))]
    said = railcast("compare", *folders, "--deterministic", "--out", tmp_path / "out").stdout
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    return " ".join(said.split()), summary["verdicts"]


@pytest.mark.parametrize(
    ("kpi", "change", "half_width", "on_pages", "in_files"),
    [
        ("delay_mean", 0.99, 0.1, "negligible", "no clear change"),
        ("delay_mean", 1.0, 0.1, "worse", "worse"),
        ("delay_mean", -30, 31, "no clear change", "no clear change"),
        ("delay_mean", -30, None, "no clear change", "no clear change"),
        ("delay_mean", 0, 0, "no clear change", "no clear change"),
        ("punctuality", 0.004, 0.001, "negligible", "no clear change"),
        ("punctuality", 0.005, 0.001, "better", "better"),
        ("combined_wait", 4.9, 0, "negligible", "no clear change"),
        ("swdi", 59, 0, "negligible", "no clear change"),
        ("missed", 35 / 100_000, 0, "worse", "worse"),
        ("flow", -10, 1, "lower", "lower"),
    ],
)
def test_a_change_has_to_be_clear_and_large_enough(kpi, change, half_width, on_pages, in_files):
    found = changed(half_width, **{kpi: (0.5, 0.5 + change)}).of(kpi)
    assert (found.shown_verdict, found.verdict) == (on_pages, in_files)


@pytest.mark.parametrize("kpi", LABELS)
def test_a_change_that_matters_shows_in_the_figures_beside_it(kpi):
    label = LABELS[kpi]
    assert label.value(0) != label.value(label.least_change or 1e-6)


def test_a_hundredth_of_a_second_is_not_worse(tmp_path):
    def halting(seconds):
        plan = straight_line(2000, A=100, B=900, C=1700).trip("T", "ABC")
        return plan.table("halting", HALTING, f"*,*,constant,{seconds},,,")

    said, verdicts = compared(tmp_path, halting(20), halting(20.015))
    assert NOTHING in said
    assert "Mean delay: negligible" in said
    assert set(verdicts.values()) == {"no clear change"}


def test_spacing_two_lines_evenly_is_better(tmp_path, page):
    said, verdicts = compared(tmp_path, trunk(60), trunk(300))
    answer = "The variant is better. Combined wait: better, from 246 s to 150 s"
    assert answer in said  # (60² + 540²) / 1200, and 300 / 2
    assert [kpi for kpi, said in verdicts.items() if said != "no clear change"] == ["combined_wait"]
    page.goto((tmp_path / "out/report.html").as_uri())
    expect(page.locator("h1")).to_contain_text(answer)
    expect(page.locator("#map")).to_contain_text("Better (2)")  # nobody boards at C
    page.get_by_label("KPI").select_option("delay_mean")
    expect(page.locator("#map")).to_contain_text("Small or unclear (3)")


def test_missing_the_late_visits_is_worse_and_serving_them_again_is_better(tmp_path):
    said, verdicts = compared(tmp_path, slow_stop(), slow_stop(is_closed=True))
    assert "The variant is worse. Missed visits: worse, from 0.0% to 25.0%" in said
    assert "On time: higher over fewer visits, from 75.0% to 100.0%" in said
    assert (verdicts["punctuality"], "better" in verdicts.values()) == ("higher", False)
    again = simcore.compare(slow_stop(is_closed=True).load(), slow_stop().load())
    assert again.summary["verdicts"]["missed"] == "better"
    assert "worse" not in again.summary["verdicts"].values()


def test_a_side_that_is_on_time_at_more_of_the_planned_visits_keeps_its_gains():
    """Turning short misses a tenth, and is on time at 0.9 × 0.9 of the plan. Waiting is at half."""
    changes = changed(punctuality=(0.5, 0.9), missed=(0, 0.1))
    assert changes.answer() == MIXED
    assert [change.kpi for change in changes.reasons()] == ["punctuality", "missed"]
    assert changed(punctuality=(0.9, 0.5), missed=(0.1, 0)).answer() == MIXED


def test_the_line_below_the_answer_is_what_it_rests_on():
    changes = changed(punctuality=(0.9, 0.901), delay_mean=(20, 50))
    assert changes.answer() == "The variant is worse."
    assert [change.kpi for change in changes.reasons()] == ["delay_mean"]


def test_a_base_from_before_a_kpi_existed_is_still_weighed_by_it():
    new = changed(punctuality=(0.9, 0.9), missed=(0, 0.1), prdm=(0.1, 0.1))
    older = KpiLookup.of_network({"punctuality": (0.9, 0), "prdm": (0.41, 0)})
    changes = Changes(older, new.variant, new.differences)
    assert changes.answer() == "The variant is worse."
    assert (changes.of("missed").base, changes.of("prdm").base) == ((0, None), (0.1, None))


@pytest.mark.parametrize(
    ("values", "answer"),
    [
        ([(10, 0), (15, 0)], "Best of these: 0."),
        ([(30, 0), (25, 0)], "The base beats them all in mean delay. Best of these: 1."),
        ([(20, 0), (20.5, 0)], ALIKE),
        ([(30, 0), (30, 0)], f"The base beats them all in mean delay. {ALIKE}"),
        ([(5, 0.2), (15, 0)], "Best of these: 1."),
        ([(5, 0.2), (20, 0)], "None of these is clearly better than the base in mean delay."),
        ([(5, 0.2), (10, 0.1)], "The base beats them all in stops served. Best of these: 1."),
    ],
)
def test_the_best_value_of_a_sweep_leads_by_enough_and_not_by_missing_visits(values, answer):
    changes = [changed(delay_mean=(20, delay), missed=(0, missed)) for delay, missed in values]
    best = Best.of([(str(n), each.of("delay_mean")) for n, each in enumerate(changes)])
    assert best.answer == answer


def test_a_gain_that_may_be_chance_is_not_named_the_best_of_a_sweep():
    unsure, none, sure = (
        changed(half_width, delay_mean=(20, delay)).of("delay_mean")
        for half_width, delay in ((12, 10), (12, 20), (1, 15))
    )
    alone = Best.of([("unsure", unsure), ("none", none)])
    assert alone.answer == "None of these is clearly better than the base in mean delay."
    assert alone.reasons()[0].startswith("The nearest is: unsure. Mean delay: no clear change")
    both = Best.of([("unsure", unsure), ("sure", sure)])
    assert both.answer == "Best of these, with no clear lead: sure; unsure."
    assert both.reasons()[0].startswith("sure. Mean delay: better")
    assert Best.of([("unsure", replace(unsure, unserved=0.1))]).answer == (
        "The base beats them all in stops served."
    )


@pytest.mark.parametrize(
    ("delays", "answer"),
    [
        ((20, 26, 40), "Best of these: 20."),
        ((20, 24, 40), "Best of these, with no clear lead: 20; 24."),
        ((20, 22, 24, 40), "Best of these, with no clear lead: 20; and 2 other values."),
    ],
)
def test_a_lead_over_another_value_that_may_be_chance_is_not_called_clear(delays, answer):
    """Two differences of ±4 s are told apart from √32 = 5.7 s."""
    values = [(str(each), changed(4, delay_mean=(40, each)).of("delay_mean")) for each in delays]
    assert Best.of(values).answer == answer


def test_a_sure_fall_in_a_neutral_kpi_goes_before_one_that_may_be_chance():
    unsure, sure = (
        changed(half_width, vehicle_km=(1000, km)).of("vehicle_km")
        for half_width, km in ((300, 800), (1, 900))
    )
    assert Best.of([("unsure", unsure), ("sure", sure)]).answer.startswith("Lowest of these")


def test_a_sweep_finds_the_even_spacing(tmp_path):
    edit = ["shift", "line=2", "--vary", "minutes=2,4,6", "--deterministic", "--out", tmp_path]
    said = railcast("sweep", trunk().write(tmp_path / "trunk"), *edit).stdout
    assert "Combined wait: better" in said
    rows = pl.read_csv(tmp_path / "sweep.csv").filter(line="*", kpi="combined_wait")
    assert rows["mean"].to_list() == approx(
        [(h**2 + (600 - h) ** 2) / 1200 for h in (180, 300, 420)]
    )
    assert "Best of these: Line 2 runs 4 min later" in (tmp_path / "report.html").read_text()


def test_a_sweep_of_a_frequency_goes_by_the_wait(tmp_path):
    """Trams queue at 72 s apart, so delay would prefer the thinner service."""
    plan = busy_stop(12, halt="constant,60").write(tmp_path / "in")
    edit = ["frequency", "line=1", "--vary", "minutes=1.2,10", "--deterministic"]
    railcast("sweep", plan, *edit, "--out", tmp_path)
    assert "Best of these: Line 1 runs every 1.2 min" in (tmp_path / "report.html").read_text()


def test_a_comparison_says_if_its_sides_are_measured_at_different_events(tmp_path):
    variant = trunk()
    variant.texts["scenario.toml"] = '[kpi]\nat = "last"\n'
    note = "are measured at every stop, and the variant’s at the end of a trip."
    assert note in compared(tmp_path, trunk(), variant)[0]
    assert note in (tmp_path / "out/report.html").read_text("utf-8")
