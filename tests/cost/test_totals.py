"""Kilometres, hours and cost of a day, and what a variant costs beside its gain."""

import json

import polars as pl
import pytest

import simcore
from simcore.kpis.causes import Causes
from simcore.kpis.efforts import TOTAL_KPIS
from simcore.kpis.scope import Selection
from simcore.results.losses import totals_of
from tests.building import EIGHT, Plan, kinematic_time, kpi, straight_line
from tests.commands import railcast
from tests.disrupting import turned_short
from tests.maps import Feed, Map, city_of
from tests.totals import PRICES, START, approx, lossless, shuttle, two_lines

RUN = kinematic_time(800)
HOURS = 2 * (3000 + RUN) / 3600  # of a shuttle's two vehicles


def totals(result, line="*"):
    rows = result.kpis.filter(pl.col("kpi").is_in(TOTAL_KPIS), line=line)
    assert set(rows["stop"]) == {"*"}
    return dict(rows.select("kpi", "mean").rows())


def out_and_back(back_at, stops="BA", plan=None):
    plan = lossless(plan or straight_line()).trip("Out", "AB", step=100, block="V")
    return plan.trip("Back", stops, at=EIGHT + back_at, step=100, block="V")


def test_a_shuttle_takes_what_its_timetable_says():
    expected = {"vehicles": 2, "vehicle_km": 9.6, "empty_km": 0, "vehicle_hours": HOURS}
    expected["energy_kwh"] = 12 * START
    assert totals(lossless(shuttle()).run()) == approx(expected)
    expected["cost"] = 2 * 9.6 + 50 * HOURS + 300 * 2 + 0.5 * 12 * START
    assert totals(lossless(shuttle()).set(**PRICES).run()) == approx(expected)


def test_a_price_of_nothing_is_a_price():
    assert kpi(shuttle().set(cost__per_km=0).run(), "cost") == 0


def test_totals_are_of_the_whole_day_wherever_punctuality_is_measured():
    narrow = shuttle().set(kpi__warm_up=1800, kpi__at="last")
    assert totals(narrow.run()) == totals(shuttle().run())


def test_a_filter_takes_the_trips_that_start_within_it_and_a_stop_has_none():
    experiment = lossless(shuttle()).set(kpi__warm_up=700).run()._experiment

    def selected(**filters):
        scope = experiment.tally.scope.narrowed(Selection(**filters))
        day = experiment.latest_day.only(scope.schedule, scope.visits)
        kpis = totals_of([day], scope, Causes(), 1)[0].filter(line="*", kpi="vehicle_km")
        return kpis["mean"].to_list()

    assert selected(start=EIGHT, end=EIGHT + 1300) == approx([6 * 0.8])
    assert selected(line="1", direction=0) == approx([6 * 0.8])
    assert selected(stop="A") == []


def test_a_vehicle_of_two_lines_is_shared_by_the_time_of_their_trips():
    plan = straight_line().trip("Out", "AB", step=300, block="V").set(cost__per_vehicle=400)
    result = plan.trip("Back", "BA", at=EIGHT + 600, step=100, line="2", block="V").run()
    network, *lines = (totals(result, line) for line in "*12")
    assert [each["cost"] for each in (network, *lines)] == approx([400, 300, 100])
    assert [each["vehicles"] for each in (network, *lines)] == [1, 1, 1]
    for name in TOTAL_KPIS[1:]:
        assert network[name] == approx(sum(each[name] for each in lines))


@pytest.mark.parametrize(("back_at", "seconds"), [(3700, 3700 + RUN), (3701, 2 * RUN)])
def test_a_pause_beyond_the_longest_layover_is_no_vehicle_time(back_at, seconds):
    assert kpi(out_and_back(back_at).run(), "vehicle_hours") == approx(seconds / 3600)


def test_the_way_from_a_source_is_not_counted():
    plan = lossless(straight_line(2000, A=900, B=1700)).trip("T", "AB")
    plan.sheet.source("West", 50)
    found = totals(plan.run())
    assert (found["vehicle_km"], found["energy_kwh"]) == approx((0.8, START))
    assert found["vehicle_hours"] == approx(RUN / 3600, rel=1e-4)


@pytest.mark.parametrize("layover", ["on_track", "off_track"])
def test_the_way_to_another_terminus_is_empty_running_on_the_track_or_off_it(layover):
    plan = straight_line(3000, A=100, B=900, C=1700, D=2500).set(operation__layover=layover)
    found = totals(out_and_back(600, "CD", plan).run())
    assert (found["vehicle_km"], found["empty_km"]) == approx((2.4, 0.8))
    assert found["energy_kwh"] == approx(3 * START)


def test_with_no_track_there_the_straight_line_is_lengthened():
    plan = straight_line().track(1000j, 1000 + 1000j).stops(C=900 + 1000j, D=100 + 1000j)
    assert kpi(out_and_back(600, "CD", plan).run(), "empty_km") == approx(1.3)


def test_depot_runs_are_empty_running_of_the_trips_line():
    plan = Plan().track(0, 3000).stops(A=1100, B=1900).equip("depot", "D", 300)
    result = out_and_back(600, plan=plan).run()
    assert kpi(result, "empty_km", "1") == approx(1.6, abs=0.031)
    assert kpi(result, "energy_kwh") == approx(4 * START)


def test_a_trip_that_reverses_on_its_way_is_not_empty():
    result = straight_line().trip("T", "ABA", step=200).run()
    assert kpi(result, "empty_km") == 0
    assert kpi(result, "vehicle_km") == approx(1.6, abs=0.031)


def test_trips_that_turn_short_drive_less():
    plan = turned_short()
    turned = totals(plan.run())
    del plan.texts["disruptions.csv"]
    usual = totals(plan.run())
    assert 0 < turned["vehicle_km"] - turned["empty_km"] < usual["vehicle_km"] - usual["empty_km"]


def test_the_way_beyond_the_map_is_no_empty_run():
    feed = Feed(A=100, B=700, C=1300, D=1900, X=3000, Y=3000 + 2000j, Z=2000j)
    draft = city_of(Map().way(0, 2000).way(4j, 2000 + 4j), feed.trip("Ring", "CDXYZAB"))
    found = totals(simcore.run(draft.finish(), deterministic=True))
    assert (found["vehicles"], found["vehicle_km"], found["empty_km"]) == approx(
        (1, 1.2, 0), rel=0.01
    )


def price_of(base, variant):
    return simcore.compare(lossless(base).load(), lossless(variant).load()).summary["price"]


def test_removing_a_line_shows_its_whole_saving():
    price = price_of(two_lines().set(**PRICES), two_lines("1").set(**PRICES))
    cost = 2 * 9.6 + 50 * HOURS + 300 * 2 + 0.5 * 12 * START
    assert price["cost"]["mean"] == approx(-cost)
    assert price["answer"].replace("\u00a0", " ") == (
        "In all it saves 2 vehicles, 9.6 km, 1.7 vehicle hours and 12.9 kWh. It costs 711 less."
    )


def test_prices_on_one_side_give_no_difference_in_cost():
    price = price_of(shuttle(), shuttle(300).set(**PRICES))
    assert "cost" not in price
    assert price["answer"].startswith("In all it takes an extra 2 vehicles, 9.6\u00a0km")
    assert price["answer"].endswith("Only the variant has prices, so cost is not compared.")


def test_other_prices_are_named_as_a_cause():
    price = price_of(shuttle().set(cost__per_km=1), shuttle().set(cost__per_km=2))
    assert "It costs 9.6 more. The two have different prices" in price["answer"]


def test_each_study_says_the_price_in_the_terminal_and_in_its_files(tmp_path):
    base, dense, one = (
        lossless(plan).write(tmp_path / name)
        for name, plan in {"base": two_lines(), "dense": shuttle(300), "one": shuttle()}.items()
    )
    sweep = ["setting", "key=operation.min_layover", "--vary", "value=60,300"]
    studies = {
        "run": (["run", base], "These trips take 4 vehicles, 19.2", "Where the energy goes"),
        "pair": (["compare", base, one], "saves 2 vehicles", "What it costs"),
        "several": (["compare", base, one, dense], "saves 2 vehicles", "What each costs"),
        "sweep": (["sweep", base, *sweep], "takes an extra 4 vehicles", "What each costs"),
        "advice": (["advise", base], "with the shortest layovers", "Vehicle hours"),
    }
    for name, (command, said, shown) in studies.items():
        out = tmp_path / "out" / name
        assert said in " ".join(railcast(*command, "--out", out).output.split())
        assert shown in (out / "report.html").read_text()
    points = json.loads((tmp_path / "out/sweep/summary.json").read_text())["points"]
    assert [point["price"]["vehicles"]["mean"] for point in points] == [0, 4]
