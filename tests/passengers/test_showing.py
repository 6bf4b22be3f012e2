"""What a run's report, sentences and charts say of its passengers."""

import numpy as np
import pytest
from pytest import approx

import simcore
from simcore.atlas.outline import Outline
from simcore.charts.journey_spread import journey_spread
from simcore.charts.load_map import bands_of, load_map
from simcore.kpis.journey_times import JourneySample, JourneyTimes, Stranding
from simcore.kpis.operation import Operation
from simcore.kpis.period import Period
from simcore.kpis.ridership import Ridership
from simcore.kpis.schedule import Schedule
from simcore.kpis.scope import Scope, Selection
from simcore.kpis.travels import Travels
from simcore.results.footing import Footing
from simcore.studies.running import passengers_in_words
from tests.building import EIGHT, kinematic_time
from tests.passengers.travelling import HOUR, day_of, demand, one_tram_too_few, trams_at


@pytest.fixture(scope="module")
def scenario():
    return one_tram_too_few().load()


@pytest.fixture(scope="module")
def result(scenario):
    return simcore.run(scenario, deterministic=True)


def riders_of(scenario, **selection):
    day, schedule = day_of(scenario), Schedule.of(scenario)
    scope = Scope.whole(schedule, scenario.inputs.settings.kpi).narrowed(Selection(**selection))
    whole = Operation(schedule, day.arrivals, day.departures, loads=day.loads)
    return Ridership(scope).over([whole.only(scope.schedule, scope.visits)])


def test_a_band_has_its_passengers_and_the_fullness_of_its_busiest_hour(scenario):
    bands = bands_of(outline := Outline.of(scenario), riders_of(scenario))
    assert [(b.title, b.passengers, b.fullness, b.hour) for b in bands] == [
        ("A → B", 90 + 25, approx(90 / 120), 8),
        ("B → C", 90 + 10, approx(100 / 120), 8),
    ]
    wide, narrow = (layer for layer in load_map(outline, bands)["layers"] if "group" in layer)
    assert (wide["group"], narrow["group"]) == ("60 to 80%", "80 to 95%")
    assert narrow["width"] / wide["width"] == approx(100 / 115, abs=0.03)


def test_a_filter_keeps_the_passengers_of_its_trams(scenario):
    riders = riders_of(scenario, start=EIGHT + HOUR)
    assert [riders.at(name)[0] for name in ("journeys", "refused")] == [25, 0]


def test_a_change_counts_with_its_wait_where_the_next_tram_leaves():
    plan = trams_at([900], "BC", trams_at([600], "AB"), line="2")
    riders = riders_of(demand(plan, ("A", "C", 12, 300, 500)).load())
    assert [riders.at(name, 1)[0] for name in ("changed", "missed_changes")] == [12, 0]
    assert riders.at("change_wait")[0] == approx(300 - kinematic_time(800), abs=1)


@pytest.mark.parametrize(
    ("hour", "means", "fullest"), [(None, [45, 50], [60, 60]), (9, [25, 0], [25, 0])]
)
def test_the_profile_has_an_hours_loads_against_seats_and_capacity(result, hour, means, fullest):
    mean, most, seats, capacity = result.chart("load_profile", hour=hour).data
    assert (list(mean.y), list(most.y)) == ([*means, None], [*fullest, None])
    assert (seats.y[0], capacity.y[0]) == (20, 60)


def test_the_notebook_has_the_maps_and_refuses_an_hour_with_no_trams(result):
    assert "30 left behind" in result.chart("left_behind").data[-1].hovertext[0]
    assert "115 passengers" in str(result.chart("loads", line="1").data)
    assert "Map: Passengers" in result._repr_html_()
    with pytest.raises(simcore.RailcastError, match='Choose from "8", "9"'):
        result.chart("load_profile", hour=7)
    with pytest.raises(simcore.RailcastError, match="has no demand"):
        trams_at([0]).run().chart("loads")


def test_many_stranded_or_left_behind_make_a_run_doubtful(result):
    [sentences] = passengers_in_words(result)
    assert sentences.startswith("130 journeys a day, of ")
    assert f"refuse {30 / (30 + 125):.1%} of boardings. 5 a day ({5 / 130:.1%}) are" in sentences
    assert [each.code for each in result.trust.reasons] == ["trust.stranded", "trust.left_behind"]
    assert result.trust.level == "doubtful"
    assert "on their way from C." in result.trust.reasons[0].message


def test_a_run_that_carries_everyone_is_sound():
    result = demand(trams_at([600]), ("A", "B", 9, 0, 500)).run()
    assert result.trust.level == "sound"
    assert passengers_in_words(result)[0].endswith("Nobody is left behind. Nobody is stranded.")
    assert "assumed" not in str(result.footing)


def test_a_run_in_which_nobody_arrives_has_a_report(tmp_path):
    demand(trams_at([600]), ("B", "A", 9, 0, 500)).run(out=tmp_path)
    assert "9 a day (100.0%) are stranded" in (tmp_path / "report.html").read_text()


def test_those_who_plan_only_a_walk_are_named_beside_the_means(tmp_path):
    plan = trams_at(range(0, 2 * HOUR, 600), "AC")
    demand(plan, ("B", "C", 9, 60, 300), ("A", "C", 5, 60, 300)).run(out=tmp_path)
    assert "leave out 9 journeys made only on foot" in (tmp_path / "report.html").read_text()


def test_assumed_demand_is_marked_in_the_caveat_and_the_report(result, tmp_path):
    plan = trams_at(range(0, HOUR, 600), "ABC").set(passengers__assumed_journeys=300)
    assumed = plan.run(replications=2, out=tmp_path).footing
    for footing in (
        assumed,
        Footing.of_comparison(result.footing, assumed),
        Footing.of_sweep(result.footing, [assumed]),
    ):
        assert "The demand is assumed" in str(footing)
    report = (tmp_path / "report.html").read_text()
    assert "300 assumed journeys a day" in report
    assert "Journeys that are assumed from one number" in report


def test_a_journeys_times_are_of_those_who_start_in_the_period(scenario):
    travels = Travels.of(day_of(scenario).journeys, scenario.places, with_each=True)
    sample = JourneySample([travels, travels])
    assert sample.destinations("A") == {"B": 25, "C": 90}
    assert sample.strandings == [Stranding("C", 5, 1, 8)]
    # They come evenly from 08:15 to 08:20, and their tram leaves B at 08:22.
    times = sample.between("B", "C", Period())
    assert times.median == approx(270 + kinematic_time(800), abs=1)
    assert len(sample.between("B", "C", Period.between(EIGHT, EIGHT + 1020)).seconds) == 2 * 4
    assert sample.between("C", "A", Period()).stranded == 2 * 5


@pytest.mark.parametrize(
    ("count", "median", "p95"), [(1, None, None), (5, 120, None), (101, 3000, 5700)]
)
def test_a_percentile_needs_enough_journeys(count, median, p95):
    times = JourneyTimes("A", "B", 60.0 * np.arange(count), 0)
    assert (times.median, times.p95) == (median, p95)
    bars, *marks = journey_spread(times)["data"]
    assert sum(bars["y"]) == count
    assert [mark["x"][0] * 60 for mark in marks] == [each for each in (median, p95) if each]


def test_a_result_says_how_many_journeys_are_left_out():
    result = demand(trams_at([600]), ("A", "B", 30, 0, 500), ("A", "Mill", 10, 0, 500)).run()
    [reason] = result.trust.reasons
    assert (reason.code, result.trust.level) == ("trust.demand_left_out", "doubtful")
    assert reason.message.startswith("25% of the journeys in demand.csv are left out")
