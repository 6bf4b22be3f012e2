"""Vehicles, energy and cost on pages, in the API and in stored runs."""

import io
import math

import polars as pl
from pytest import approx

from railcast.runs.models import Kpi, LineVisits, Run
from simcore.kpis.efforts import TOTAL_KPIS
from tests.building import EIGHT, HALTING
from tests.engine.test_termini import day
from tests.service.visitor import number_in, tile, words
from tests.totals import two_lines


def priced(plan):
    plan.texts["scenario.toml"] = "[cost]\nper_km = 2\nper_vehicle = 300\n"
    return plan.table("halting", HALTING, "*,*,lognormal,20,8,,")


def text_of(planner, path):
    return " ".join(words(planner.get(path)).split())


def test_the_service_has_the_totals_of_the_command_and_filters_them(planner):
    plan = priced(two_lines().equip("light", "L", 500, cycle=90, green=20))
    run = planner.run(planner.upload(plan.files()))
    own = plan.run(replications=3)
    for name, frame in (("kpis.csv", own.kpis), ("light_delays.csv", own.light_delays)):
        stored = pl.read_csv(io.BytesIO(planner.get(f"{run}downloads/{name}").content))
        column = "mean" if name == "kpis.csv" else "kwh"
        assert stored[column].to_list() == approx(frame[column].to_list(), abs=1e-6)
    assert tile(planner.get(run), "cost") == f"{2 * 19.2 + 4 * 300:,.0f}"
    assert "Held up at traffic lights" in text_of(planner, run)
    assert "These trips take 4 vehicles" in text_of(planner, run)
    in_hours = text_of(planner, f"{run}?start=8:10&end=8:30")
    assert "Of the whole trips that start within the filters." in in_hours
    assert "These trips take" not in in_hours
    assert tile(planner.get(f"{run}line/?line=2"), "vehicle_km") == "9.6\u00a0km"
    filters = {"line": "2", "start": EIGHT + 600, "end": EIGHT + 1800}
    rows = planner.api.read(f"/runs/{number_in(run)}/kpis", **filters)["items"]
    found = {row["kpi"]: row["mean"] for row in rows if row["line"] == row["stop"] == "*"}
    assert (found["vehicles"], found["vehicle_km"]) == approx((2, 4 * 0.8))
    uses = planner.api.read(f"/runs/{number_in(run)}/energy", **filters)["uses"]
    assert uses["auxiliaries"][0] == approx(20 * found["vehicle_hours"])


def test_a_vehicle_that_is_sent_off_the_track_on_the_day_has_its_totals_and_its_replay(planner):
    """Next makes way for Late, so only Late drives round the loop."""
    plan = day(1, Late=(0, 10), Next=(3, 20))
    plan.table("entry_delays", "line,stop,probability,distribution,mean", "Late,A,1,constant,360")
    plan.texts["scenario.toml"] = '[operation]\nlayover = "on_track"\n'
    run = planner.run(planner.upload(plan.files()), replications=1)
    rows = planner.api.read(f"/runs/{number_in(run)}/kpis")["items"]
    found = {(r["line"], r["kpi"]): r["mean"] for r in rows if r["stop"] == "*"}
    loop = (2 * 150 + 30 * math.pi) / 1000
    assert (found["Late", "empty_km"], found["Next", "empty_km"]) == approx((loop, 0), abs=0.001)
    assert found["*", "vehicle_km"] == approx(4 * 0.85 + loop, abs=0.001)
    # From A at 08:00 to a, which is due at 08:23 and reached a little sooner.
    assert 22 / 60 < found["Next", "vehicle_hours"] <= 23 / 60
    for page in ("replay/", "lost-time/", "time-distance/", "trip/?trip=Next+out"):
        assert planner.get(run + page).status_code == 200
    moving = planner.get(f"{run}replay/motion.json?span={(EIGHT + 1200) // 600}")
    assert "NaN" not in moving.text
    assert len(moving.json()["movements"]) == 1


def test_a_comparison_has_its_price_and_a_run_stored_without_totals_still_opens(planner):
    api = planner.api
    base, variant = (api.upload(priced(two_lines(lines)).files()) for lines in ("12", "1"))
    made = api.add(f"{variant}/comparisons", base=number_in(base))
    found = api.ended(f"/comparisons/{made['id']}")
    assert found["differences"]["vehicle_km"]["mean"] == approx(-9.6)
    assert "It costs 619 less." in found["price"]
    assert "saves 2 vehicles, 9.6 km" in text_of(planner, f"/comparisons/{found['id']}/")

    run = Run.objects.get(id=found["base_run"])
    LineVisits.objects.filter(run=run).update(efforts=b"", hindrance_kwh=b"")
    Kpi.objects.filter(run=run, kpi__in=TOTAL_KPIS).delete()
    del run.losses["energy"]
    run.headline = {kpi: each for kpi, each in run.headline.items() if kpi not in TOTAL_KPIS}
    run.save()
    for name in ("", "?line=1", "line/", "lost-time/", "downloads/report.html"):
        page = planner.get(run.get_absolute_url() + name)
        assert page.status_code == 200
        assert "Where the energy goes" not in page.text
    assert planner.get(f"{run.get_absolute_url()}downloads/results.xlsx").status_code == 200
