"""Running on the workers."""

import io

import polars as pl
import pytest
from django.db import connection
from playwright.sync_api import expect
from polars.testing import assert_frame_equal
from pytest import approx

from railcast.runs.models import LineVisits, Motion, Run
from tests.building import EIGHT, HALTING, crossing, full_ring, kinematic_time
from tests.commands import railcast
from tests.service.installation import wait_for
from tests.service.visitor import number_in, words


def test_a_run_to_a_precision_stops_where_the_command_does(planner, shuttle, tmp_path):
    run = planner.run(planner.upload(shuttle.files()), until="precision", precision=12, seed=5)
    count = shuttle.run(precision=0.12, seed=5, out=tmp_path).summary["replications"]
    assert 12 < count < 1000
    assert f"Means of {count} replications" in words(planner.get(run))
    for name in ("kpis.csv", "stop_visits.csv"):
        assert planner.get(f"{run}downloads/{name}").content == (tmp_path / name).read_bytes()
    assert LineVisits.objects.filter(run=number_in(run)).count() == count


def test_the_database_shows_the_stop_visits_as_rows(planner, shuttle):
    shuttle.trip("Night", "BC", at=5, step=60, line="N")  # it enters before midnight
    run = planner.run(planner.upload(shuttle.files()))
    expected = pl.read_csv(io.BytesIO(planner.get(f"{run}downloads/stop_visits.csv").content))
    expected = expected.with_columns(pl.col("^scheduled.*$").cast(pl.Float64))
    with connection.cursor() as cursor:
        columns = ", ".join(expected.columns)
        cursor.execute(f"SELECT {columns} FROM stop_visits WHERE run = %s", [number_in(run)])
        found = pl.DataFrame(cursor.fetchall(), expected.schema, orient="row")
    assert_frame_equal(found, expected, check_row_order=False, check_exact=True)
    assert found["arrival"].min() < 0


def test_progress_shows_live_and_cancelling_clears_the_results(
    service, planner, signed_in, city_folder
):
    files = {file.name: file.read_bytes() for file in city_folder.iterdir()}
    run = planner.start_run(planner.upload(files), replications=1000)
    signed_in.goto(service.url + run)
    expect(signed_in.get_by_text("of 1,000 replications. About")).to_be_visible()
    signed_in.get_by_role("button", name="Cancel the run").click()
    expect(signed_in.locator("h1")).to_have_text("The run was cancelled")
    with connection.cursor() as cursor:
        wait_for(lambda: not cursor.execute("SELECT 1 FROM jobs_task").fetchone())
    assert Run.objects.get(id=number_in(run)).done < 1000
    for model in (LineVisits, Motion):
        assert not model.objects.filter(run=number_in(run)).exists()


def test_a_deadlock_fails_the_run_and_names_the_vehicles(planner):
    page = planner.get(planner.run(planner.upload(full_ring().files())))
    assert "The run failed Deadlock in replication 1" in words(page)
    assert 'trip "ABC" (line 1)' in words(page)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"replications": 0}, "greater than or equal to 1"),
        ({"replications": 10**9}, "less than or equal to 1000"),
        ({"replications": ""}, "Enter a number"),
        ({"until": "precision", "precision": "nan"}, "Enter a number"),
    ],
)
def test_bad_options_are_explained_and_the_others_kept(planner, shuttle, fields, message):
    path = planner.upload(shuttle.files())
    page = planner.send_form(f"{path}versions/1/run/", seed=77, **fields)
    assert message in words(page)
    assert 'name="seed" value="77"' in page.text
    assert not Run.objects.filter(version__scenario=number_in(path)).exists()


def test_a_deterministic_run_takes_each_halt_at_its_mean(planner, shuttle):
    path = planner.upload(shuttle.files())
    run = planner.run(path, until="deterministic", replications="")
    assert "One deterministic run" in words(planner.get(run))
    found = planner.api.read(run.rstrip("/"))
    assert found["deterministic"]
    assert found["headline"]["running_time"] == [
        approx(2 * kinematic_time(800) + 20, abs=0.01),
        None,
    ]
    both = planner.api.post(f"{path}runs", json={"deterministic": True, "replications": 2})
    assert (both.status_code, "one replication" in both.text) == (422, True)


def test_lost_time_under_a_filter_is_that_of_the_command(planner, tmp_path):
    plan = crossing().table("halting", HALTING, "*,*,lognormal,20,8,,")
    for number in range(4):
        plan.trip(f"A{number}", "WE", at=EIGHT + 600 * number, line="A")
        plan.trip(f"B{number}", "SN", at=EIGHT + 600 * number, line="B")
    run = planner.api.run(planner.api.upload(plan.files()), replications=4)
    losses = planner.api.read(f"{run}/losses", line="B", start=EIGHT + 300)
    filters = ["--line", "B", "--from", "08:05", "--replications", 4]
    railcast("analyse", plan.write(tmp_path / "crossing"), *filters, "--out", tmp_path)
    [junction] = losses["at_junctions"]
    written = pl.read_csv(tmp_path / "junctions.csv").select("seconds", "seconds_half_width")
    assert written.row(0) == approx(junction["seconds"], abs=0.01)
