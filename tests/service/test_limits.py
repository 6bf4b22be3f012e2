"""Fairness, quotas and expiry."""

from datetime import timedelta

import pytest
from django.utils import timezone

from railcast.runs.models import LineVisits, Motion, Run
from tests.service.holding import new_tasks_held
from tests.service.installation import wait_for
from tests.service.visitor import number_in, tile, words


@pytest.mark.parametrize(
    "size", [{"replications": 1000}, {"replications": 1000, "precision": 1e-4}]
)
def test_a_large_run_does_not_starve_a_small_one(planner, city_files, shuttle, size):
    api = planner.api
    large = api.start_run(api.upload(city_files), **size)
    wait_for(lambda: api.read(large)["replications_done"] > 10)
    api.run(api.upload(shuttle.files()), replications=10)
    assert api.add(f"{large}/cancel")["replications_done"] < 300


def test_a_user_has_only_so_many_runs_under_way(planner, shuttle):
    path = planner.upload(shuttle.files())
    with new_tasks_held():
        runs = [planner.api.start_run(path[:-1], replications=2) for _ in range(4)]
        page = planner.send_form(f"{path}versions/1/run/", replications=7, seed=1)
        for run in runs:
            planner.api.add(f"{run}/cancel")
    assert "has 4 jobs under way" in words(page)
    assert 'name="replications" value="7"' in page.text


def test_a_quota_refuses_what_does_not_fit_until_there_is_room(new_user, city_files, shuttle):
    planner = new_user(quota_mb=16)
    api = planner.api
    scenario = api.upload(city_files)
    too_large = api.post(f"{scenario}/runs", json={"replications": 500})
    reason = (
        too_large.text
        if too_large.is_error
        else api.ended(f"/runs/{too_large.json()['id']}")["error"]
    )
    assert "left of 16.0" in reason

    run = api.run(scenario, precision=1e-4, replications=1000)
    assert api.read(run)["precision_reached"] is False
    assert 15 << 20 < api.read("/me")["bytes_used"] <= 16 << 20
    assert api.post(f"{scenario}/runs").status_code == 409
    page = planner.send_form("/scenarios/new/", city_files, name="Second")
    assert "Delete old runs" in words(page)
    assert 'value="Second"' in page.text
    api.delete(run).raise_for_status()
    api.run(scenario)


def test_old_raw_results_expire_and_the_kpis_stay(planner, shuttle):
    api = planner.api
    scenario = api.upload(shuttle.files())
    old, young = api.run(scenario), api.run(scenario)
    kpis, shown = api.get(f"{old}/kpis.csv").content, tile(planner.get(f"{old}/"), "delay_mean")
    for run, days in ((old, 91), (young, 89)):
        Run.objects.filter(id=number_in(run)).update(ended=timezone.now() - timedelta(days=days))
    wait_for(lambda: api.read(old)["is_expired"])

    for model in (LineVisits, Motion):
        assert not model.objects.filter(run=number_in(old)).exists()
    assert api.get(f"{old}/kpis.csv").content == kpis
    assert tile(planner.get(f"{old}/?start=8:30"), "delay_mean") == shown
    assert [api.get(f"{run}/stop_visits.csv").status_code for run in (old, young)] == [409, 200]
    for page in ("lost-time/", "line/", "stop/", "time-distance/", "trip/", "replay/"):
        assert "stop visits have expired" in words(planner.get(f"{old}/{page}"))
    assert api.get(f"{old}/results.xlsx").status_code == 200
