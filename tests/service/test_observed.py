"""Observed data in the service: cleaning it, its dashboards, and a run beside it."""

import hashlib
import io

import openpyxl
import polars as pl
import pytest
from pytest import approx

from railcast.observations.agreement import Gap
from railcast.observations.cleaning import CLEAN
from railcast.observations.side_by_side import judgement_of
from railcast.pages.downloads import zipped
from railcast.runs.models import Run
from railcast.scenarios.models import Content
from railcast.scenarios.quotas import bytes_used
from tests.building import EIGHT
from tests.service.observing import HALT, OWN_HEADER, OWN_NAMES, line, record, upload_observed
from tests.service.visitor import Visitor, figures, tile, words
from tests.spreadsheets import xlsx

PAGES = ("", "lost-time/", "line/", "stop/", "time-distance/", "trip/", "replay/", "downloads/")
# On the four days, trips are 20 to 23 s late at B, and 20 to 26 s at C.
DELAY_AT_B, DELAY_AT_C = 21.5, 23


@pytest.fixture(scope="module")
def seen(new_user):
    planner = new_user()
    scenario = planner.api.upload(line().files())
    return planner, scenario, upload_observed(planner.api, scenario, record())


def test_each_day_counts_as_a_replication(seen):
    planner, _, observed = seen
    run = f"/runs/{observed['run']}"
    kpis = pl.read_csv(io.BytesIO(planner.api.get(f"{run}/kpis.csv").content), infer_schema=False)
    [at_b] = kpis.filter(line="*", stop="B", kpi="delay_mean").to_dicts()
    assert float(at_b["mean"]) == approx(DELAY_AT_B)
    assert float(at_b["ci_high"]) == approx(DELAY_AT_B + 3.182 * (5 / 3) ** 0.5 / 2, abs=0.01)
    assert tile(planner.get(f"{run}/stop/?stop=C&start=09:00"), "delay_mean") == "23\xa0s"
    assert planner.api.read(run)["days"] == [f"2025-03-0{day}" for day in (3, 4, 5, 6)]
    assert planner.api.get(f"{run}/stop_visits.csv").text.splitlines()[1].startswith("2025-03-03,")


def test_every_dashboard_speaks_of_observed_days(seen):
    planner, _, observed = seen
    run = f"/runs/{observed['run']}/"
    pages = {name: planner.get(run + name).raise_for_status() for name in PAGES}
    for name, page in pages.items():
        assert not any(word in page.text for word in ("eplication", "Simulated", "seed")), name
    assert "Means of 4 observed days" in words(pages[""])
    assert "does not say what held a vehicle up" in words(pages["lost-time/"])
    assert "cannot be replayed" in words(pages["replay/"])
    assert "as observed" in planner.get(f"{run}downloads/report.html").text
    planner.get(f"{run}downloads/results.xlsx").raise_for_status()


def test_only_programs_get_the_share_of_trips_that_were_recorded_to_their_end(planner):
    scenario = planner.api.upload(line().files())
    run = f"/runs/{upload_observed(planner.api, scenario, record(days=1, trips=2))['run']}"
    trips = line().load().day.timetable.trips
    assert planner.api.read(run)["headline"]["completed"][0] == approx(2 / len(trips))
    assert "Completed" not in planner.get(f"{run}/?kpi=completed").text
    book = openpyxl.load_workbook(io.BytesIO(planner.api.get(f"{run}/results.xlsx").content))
    titles, network, *_ = book["Lines"].values
    assert network[titles.index("Completed")] is None


def test_what_was_never_recorded_has_pages_all_the_same(planner):
    scenario = planner.api.upload(line().trip("Night", "ABC", at=80_000, line="N").files())
    observed = upload_observed(planner.api, scenario, record(days=1, trips=2))
    run = planner.api.run(scenario)
    for query in ("", "?line=N", "?start=10:00&end=11:00"):
        for name in PAGES:
            page = planner.get(f"/runs/{observed['run']}/{name}{query}").raise_for_status()
            assert "nan" not in words(page).split(), (name, query)
        beside = words(planner.get(f"{run}/against-observed/{query}"))
        assert ("Nothing was recorded" if query else "It takes more days") in beside


def test_a_link_to_a_run_or_to_observed_days_leads_to_nothing_else(seen, service):
    planner, scenario, observed = seen
    for run in (planner.api.run(scenario), f"/runs/{observed['run']}"):
        page = Visitor(service.url).get(planner.api.add(f"{run}/links")["url"])
        assert "on time" in page.text
        assert "observed/" not in page.text


def test_a_run_is_laid_beside_the_observed_days(seen):
    planner, scenario, observed = seen
    run = planner.api.run(scenario)
    gaps = planner.api.read(f"{run}/against/{observed['id']}")["items"]
    [running] = [gap for gap in gaps if (gap["line"], gap["kpi"]) == ("*", "running_time")]
    assert (running["observed"][0], running["verdict"]) == (approx(2 * 101.5 + HALT), "too low")
    page = planner.get(f"{run}/against-observed/")
    assert "4 observed days against 3 replications" in words(page)
    delays, *distributions = figures(page)
    assert delays["data"][0]["y"] == [0, DELAY_AT_B, DELAY_AT_C]
    assert {tuple(t["name"] for t in each["data"]) for each in (delays, *distributions)} == {
        ("Observed", "Simulated")
    }


@pytest.mark.parametrize(
    ("simulated", "said"),
    [
        ((0.844, 0.006), "is 1.4 points too low, which is a close fit."),
        ((0.918, 0.006), "is 6.0 points too high, which is a rough fit."),
        ((0.700, 0.006), "is 15.8 points too low, which is a poor fit."),
        ((0.850, 0.006), "The gap may be chance."),
        ((0.700, None), "to tell a gap from chance."),
    ],
)
def test_a_gap_is_weighed_as_a_calibration_weighs_it(simulated, said):
    assert judgement_of(Gap("punctuality", "*", (0.858, 0.011), simulated)).endswith(said)


def test_the_run_counts_only_the_visits_that_were_recorded(planner):
    plan = line().table(
        "entry_delays", "probability,distribution,mean,period", "1,constant,900,9:00-23:00"
    )
    scenario = planner.api.upload(plan.files())
    upload_observed(planner.api, scenario, record(trips=10))
    page = words(planner.get(f"{planner.api.run(scenario)}/against-observed/"))
    assert "and 100.0% as simulated" in page
    assert "only the 25% of stop visits that were recorded" in page


def test_a_run_of_another_timetable_is_not_laid_beside_them(planner):
    scenario = planner.api.upload(line().files())
    observed = upload_observed(planner.api, scenario, record())
    planner.send_form(f"{scenario}/files/", line().trip("Extra", "ABC", at=50_000).files())
    run = planner.api.run(scenario)
    assert "has another timetable" in words(planner.get(f"{run}/against-observed/"))
    assert planner.api.get(f"{run}/against/{observed['id']}").status_code == 409
    planner.api.add(f"/observed/{observed['id']}/read")
    assert planner.api.ended(f"/observed/{observed['id']}")["version"] == 2
    assert planner.api.get(f"{run}/against/{observed['id']}").status_code == 200


def test_days_that_are_read_again_stay_with_the_timetable_that_ran_on_them(planner):
    api, scenario = planner.api, planner.api.upload(line().files())
    path = f"/observed/{upload_observed(api, scenario, record())['id']}"
    planner.send_form(f"{scenario}/files/", line(start=EIGHT + 60).files())

    def read_again(**choice):
        planner.send_form(f"{path}/read/", **choice)
        observed = api.ended(path)
        return observed["version"], api.read(f"/runs/{observed['run']}")["headline"]["delay_mean"][
            0
        ]

    delay = (DELAY_AT_B + DELAY_AT_C) / 3
    assert read_again() == (1, approx(delay, abs=0.01))
    assert read_again(version=2) == (2, approx(delay - 60, abs=0.01))
    assert api.post(f"{path}/read", json={"version": 3}).status_code == 409


def test_pages_say_that_arrivals_alone_are_judged_and_the_run_is_judged_alike(planner):
    scenario = planner.api.upload(line().files())
    rows = [row.rpartition(b",")[0] for row in record().splitlines() if b",A," not in row]
    observed = upload_observed(planner.api, scenario, b"\n".join(rows))
    for page in ("", "downloads/report.html"):
        text = words(planner.get(f"/runs/{observed['run']}/{page}"))
        assert "are judged by arrival, at 160 of their stop visits" in text
        assert "320 of the 480 stop visits" in text
    gaps = planner.api.read(f"{planner.api.run(scenario)}/against/{observed['id']}")["items"]
    [delay] = [gap for gap in gaps if (gap["line"], gap["kpi"]) == ("*", "delay_mean")]
    assert delay["observed"][0] == approx((DELAY_AT_B - HALT + DELAY_AT_C) / 2)
    assert delay["simulated"][0] == approx(70.33 - 100, abs=0.5)


def test_beside_observed_days_the_runs_own_events_are_named(planner):
    scenario = planner.api.upload(line().files())
    rows = [row.rpartition(b",")[0] for row in record(trips=10).splitlines()]
    upload_observed(planner.api, scenario, b"\n".join(rows))
    planner.send_form(f"{scenario}/files/", {"scenario.toml": b'[kpi]\nat = "last"\n'})
    page = words(planner.get(f"{planner.api.run(scenario)}/against-observed/"))
    assert "measured only at the end of a trip" in page
    assert "judged by arrival" in page
    assert "The records hold" not in page  # the page has a share of its own


def test_a_finding_is_shown_with_its_row_as_text(seen):
    planner, scenario, _ = seen
    content = record() + b"2025-03-03,T1,<b>Nowhere</b>,08:00:00,08:00:00\n"
    observed = upload_observed(
        planner.api, scenario, zipped({"a.txt": b"x", "b.csv": content}), "m.zip"
    )
    page = planner.get(f"/observed/{observed['id']}/")
    assert "480 of the 481 rows of b.csv can be used" in words(page)
    assert "Row 482: in 1 row, the stop is none" in words(page)
    assert "<td>&lt;b&gt;Nowhere&lt;/b&gt;</td>" in page.text


def test_a_workbooks_own_columns_are_named_without_uploading_again(seen):
    planner, scenario, _ = seen
    rows = [row.split(",") for row in record(OWN_HEADER).decode().splitlines()]
    observed = upload_observed(planner.api, scenario, xlsx({"März": rows}), "march.xlsx")
    assert (observed["status"], observed["header"]) == ("invalid", OWN_HEADER.split(","))
    path = f"/observed/{observed['id']}/"
    refused = planner.send_form(f"{path}read/", **OWN_NAMES, time_zone="Krakow")
    assert "is no time zone" in words(refused)
    assert 'value="Fahrt"' in refused.text.partition("<datalist")[0]
    planner.send_form(f"{path}read/", **OWN_NAMES, time_zone="Europe/Warsaw")
    assert "480 of the 480 rows" in words(planner.ended(path))


def test_trips_that_the_timetable_lacks_give_no_dashboards(seen):
    planner, scenario, _ = seen
    observed = upload_observed(planner.api, scenario, record().replace(b",T", b",X"))
    assert (observed["status"], observed["run"]) == ("ready", None)
    assert "no row belongs to a trip" in words(planner.get(f"/observed/{observed['id']}/"))


def test_a_job_that_comes_twice_stores_nothing_twice(seen):
    before = Run.objects.count()
    CLEAN.do(seen[2]["id"], 1)
    assert Run.objects.count() == before


def test_an_upload_keeps_to_the_size_limit_and_the_quota(new_user):
    planner = new_user(quota_mb=1)
    path = planner.upload(line().files()) + "observed/upload/"
    assert "the limit is 3 MB" in words(planner.send_form(path, {"a.csv": b"x" * (4 << 20)}))
    assert "left of 1.0" in words(planner.send_form(path, {"a.csv": b"x" * (2 << 20)}))
    assert "one table at a time" in words(planner.send_form(path, {"a.csv": b"x", "b.csv": b"y"}))


def test_a_table_is_stored_once_and_goes_with_the_last_that_holds_it(planner):
    api, content = planner.api, record(run=111)
    scenario = api.upload(line().files())
    before, stored = (
        bytes_used(planner.user),
        Content.objects.filter(pk=hashlib.sha256(content).hexdigest()),
    )
    first, second = (upload_observed(api, scenario, content) for _ in range(2))
    assert bytes_used(planner.user) > before + 2 * len(content)
    api.delete(f"/observed/{first['id']}").raise_for_status()
    assert api.get(f"/runs/{first['run']}").status_code == 404
    assert api.get(f"/observed/{second['id']}/download").content == content
    api.delete(scenario).raise_for_status()
    assert (stored.exists(), bytes_used(planner.user)) == (False, 0)
