"""Waits, time filters and verdicts, on pages and in the API."""

import pytest
from pytest import approx

from railcast.comparisons.models import Comparison, Difference
from railcast.runs.models import Kpi, Run
from simcore.clock import parse_clock
from tests.building import straight_line
from tests.map_views import layers_of
from tests.service.visitor import figures, number_in, tile, words
from tests.timetables import WAITS_OF_THE_LONG_DAY, long_day, slow_stop, trunk

NEWER_KPIS = ("combined_wait", "missed")


def compared(api, base, variant):
    first, second = (api.upload(plan.files()) for plan in (base, variant))
    made = api.add(f"{second}/comparisons", base=number_in(first))
    return api.ended(f"/comparisons/{made['id']}")


def text_of(planner, path):
    return " ".join(words(planner.get(path)).split())


def without_newer_kpis(owner):
    headline = {kpi: each for kpi, each in owner.headline.items() if kpi not in NEWER_KPIS}
    type(owner).objects.filter(id=owner.id).update(headline=headline)


@pytest.mark.parametrize(("start", "end", "wait"), WAITS_OF_THE_LONG_DAY)
def test_a_time_filter_gives_the_waits_of_its_hours(planner, start, end, wait):
    run = planner.run(planner.upload(long_day().files()))
    times = {"start": parse_clock(start), "end": parse_clock(end)}
    rows = planner.api.read(f"/runs/{number_in(run)}/kpis", **times)["items"]
    found = {row["kpi"]: row["mean"] for row in rows if row["line"] == row["stop"] == "*"}
    assert (found["combined_wait"], found["excess_wait"]) == (approx(wait), 0)
    for name in ("?kpi=combined_wait", "line/?line=1", "stop/?stop=A"):
        page = planner.get(f"{run}{name}&start={start}&end={end}")
        assert tile(page, "combined_wait") == f"{wait:.0f}\u00a0s"
        assert tile(page, "excess_wait") == "0\u00a0s"


def test_spacing_two_lines_evenly_is_better(planner):
    found = compared(planner.api, trunk(60), trunk(300))
    assert found["answer"] == "The variant is better."
    wait = found["differences"]["combined_wait"]
    assert (wait["mean"], wait["verdict"]) == (approx(150 - 246), "better")
    path = f"/comparisons/{found['id']}/"
    assert "is better. Combined wait: better, from 246 s to 150 s" in text_of(planner, path)
    assert "Better (2)" in layers_of(figures(planner.get(path))[0])


def test_a_closure_does_not_gain_by_the_visits_that_it_misses(planner):
    found = compared(planner.api, slow_stop(), slow_stop(is_closed=True))
    assert found["answer"] == "The variant is worse."
    assert found["differences"]["punctuality"]["verdict"] == "higher"
    text = text_of(planner, f"/comparisons/{found['id']}/")
    assert "is worse. Missed visits: worse, from 0.0% to 25.0%" in text
    assert "The variant misses more visits" in text


def test_results_from_before_the_combined_wait_still_open_and_agree_with_themselves(planner):
    found = compared(planner.api, trunk(60), trunk(300))
    stored = Comparison.objects.filter(id=found["id"])
    stored.update(answer="The variant is worse.")
    for run in Run.objects.filter(id__in=(found["base_run"], found["variant_run"])):
        Kpi.objects.filter(run=run, kpi__in=NEWER_KPIS).delete()
        without_newer_kpis(run)
        for name in ("?kpi=combined_wait", "?kpi=missed"):
            assert tile(planner.get(run.get_absolute_url() + name), "combined_wait") == "–"
        for name in ("line/", "stop/"):  # these work their figures out from the visits
            assert tile(planner.get(run.get_absolute_url() + name), "combined_wait").endswith("s")
    Difference.objects.filter(comparison=found["id"], kpi__in=NEWER_KPIS).delete()
    without_newer_kpis(stored.get())
    path = f"/comparisons/{found['id']}"
    assert planner.api.read(path)["answer"] == "There is no clear change."
    assert "There is no clear change. On time" in text_of(planner, f"{path}/?kpi=combined_wait")


def test_a_filter_that_ends_after_midnight_says_what_it_leaves_out(planner):
    plan = straight_line().trip("Day", "AB").trip("Night", "AB", at=25 * 3600 + 60)
    run = planner.run(planner.upload(plan.files()))
    assert "leaves out 2 later stop visits" in text_of(planner, f"{run}?start=00:00&end=25:00")
    assert "leaves out" not in text_of(planner, f"{run}?start=00:00&end=12:00")
