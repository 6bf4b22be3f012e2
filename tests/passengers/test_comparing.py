"""Passenger hours in comparisons and sweeps."""

import json

import numpy as np
import polars as pl
import pytest
from pytest import approx

import simcore
from simcore.edits.sweep import swept_edits
from simcore.experiments.options import RunOptions
from simcore.kpis.passenger_hours import PassengerHours
from simcore.kpis.travels import Travels
from simcore.results.changes import Changes
from simcore.results.headline import KpiLookup
from simcore.results.passenger_changes import PassengerChanges
from simcore.results.road_changes import answer_of
from simcore.results.sweep_report import Best
from simcore.results.variants_report import Variant, Variants
from simcore.studies.comparing import changes_of
from simcore.studies.comparing_several import compare_several
from simcore.studies.sweeping import sweep
from tests.building import kinematic_time, straight_line
from tests.passengers.travelling import HOUR, demand, trams_at, with_halts, with_places

_JOURNEY = [(n, int) for n in ("origin", "destination")]
_JOURNEY += [(n, float) for n in ("start", "put_off", "time")]


def shuttle(headway=600, passengers=240):
    """They come in the first hour, and boarding takes no time."""
    plan = trams_at(range(0, 2 * HOUR + 1, headway)).set(passengers__boarding_time=0)
    return demand(with_halts(plan, 0), ("A", "B", passengers, 0, HOUR))


def compared(base, variant, **options):
    return simcore.compare(base.load(), variant.load(), **options or {"deterministic": True})


def hours_won(result):
    return -result.summary["passengers"]["network"]["passenger_hours"]["difference"][0]


class Town:
    """Stands in for the places of a scenario."""

    def __init__(self, names="ABC"):
        self.names, self.points = list(names), np.zeros((len(names), 2))

    def __len__(self):
        return len(self.names)

    def travels(self, *rows):
        """A row is two stops, a number of passengers, their hour, and the seconds of each."""
        journeys = [
            (self.names.index(a), self.names.index(b), hour * HOUR, 0.0, seconds)
            for (a, b), count, hour, seconds in rows
            for _ in range(count)
        ]
        return Travels.of(np.array(journeys, _JOURNEY), self)


def changes_between(*days, exact=True, source="journeys"):
    hours = PassengerHours()
    for before, after in days:
        hours.add(before, after)
    passengers = PassengerChanges.of((source, source), hours, is_exact=exact)
    return Changes(*[KpiLookup.of_network({})] * 3, exact, passengers=passengers)


def exactly(before, after, **how):
    return changes_between((Town().travels(*before), Town().travels(*after)), **how)


def test_halving_a_headway_of_600_s_wins_150_s_for_each_passenger(tmp_path):
    result = compared(shuttle(), shuttle(300), deterministic=True, out=tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["answer"] == "The variant wins 10.0 passenger hours a day."
    assert summary["verdicts"]["passenger_hours"] == "better"
    [journey] = summary["passengers"]["gain"]["journeys"]
    assert (journey["origin"], journey["destination"], journey["passengers"]) == ("A", "B", 240)
    assert journey["base_seconds"] == approx(300 + kinematic_time(800), abs=0.01)
    assert journey["seconds"][0] == approx(-150, abs=0.01)
    [row] = pl.read_csv(tmp_path / "passenger_gains.csv").to_dicts()
    assert (row["stop"], row["hours_won"], row["verdict"]) == ("A", approx(10, abs=0.001), "better")
    for page in (result._repr_html_(), (tmp_path / "report.html").read_text()):
        assert "240 passengers clearly gain 2:30\u00a0min on average." in page
    assert hours_won(compared(shuttle(300), shuttle())) == approx(-10, abs=0.001)


def test_the_paired_interval_holds_the_true_gain():
    result = compared(shuttle(), shuttle(300), replications=20)
    mean, half_width = result.summary["passengers"]["network"]["passenger_hours"]["difference"]
    # Each wins 0 or 300 s, so a day's hours have a deviation of 150 s * sqrt(240).
    assert half_width == approx(2.093 * 150 * 240**0.5 / HOUR / 20**0.5, rel=0.4)
    assert abs(mean + 10) < half_width
    assert "may be chance" in compared(shuttle(), shuttle(300), replications=1).summary["answer"]


def test_time_at_home_for_a_rare_tram_counts():
    result = compared(shuttle(3600, passengers=120), shuttle(1800, passengers=120))
    assert hours_won(result) == approx(120 * 900 / HOUR, abs=0.01)


def test_removing_a_stop_wins_for_those_who_ride_through_and_loses_for_those_who_walk():
    plan = straight_line(3000, A=100, B=900, C=1300).set(passengers__boarding_time=0)
    plan = with_halts(trams_at(range(0, 3 * HOUR, 600), "ABC", plan, step=0), 20)
    base = demand(plan, ("A", "C", 120, 0, HOUR), ("A", "B", 60, HOUR, 2 * HOUR)).load()
    variant = base.with_edits([{"kind": "remove_stop", "stop": "B", "retime": False}])
    result = simcore.compare(base, variant, deterministic=True)
    people = result.summary["passengers"]
    saved = kinematic_time(800) + 20 + kinematic_time(400) - kinematic_time(1200)
    lost = kinematic_time(1200) + 400 - kinematic_time(800)  # they ride on to C, and walk back
    assert [people[group]["passengers"] for group in ("gain", "lose")] == [120, 60]
    assert people["gain"]["seconds"] == approx(-saved, abs=0.1)
    assert people["lose"]["seconds"] == approx(lost, abs=0.1)
    assert hours_won(result) == approx((120 * saved - 60 * lost) / HOUR, abs=0.01)
    assert "passenger hours a day. It drops the stop B." in result.summary["answer"]


def two_lines():
    """Line 2 lies too far from line 1 to walk, and is slower to come."""
    plan = straight_line(5000, A=100, B=900, C=2500, D=4500).set(passengers__boarding_time=0)
    plan = trams_at(range(0, 2 * HOUR + 1, 600), "AB", with_halts(plan, 0))
    plan = trams_at(range(0, 2 * HOUR + 1, 900), "CD", plan, line="2", step=240)
    return demand(plan, ("A", "B", 240, 0, HOUR), ("C", "D", 100, 0, HOUR)).load()


WITHOUT_2 = {"kind": "remove_line", "line": "2"}
DENSER_1 = {"kind": "frequency", "line": "1", "minutes": 5}


def test_removing_a_line_strands_its_people_and_wins_nothing():
    base = two_lines()
    result = simcore.compare(base, base.with_edits([WITHOUT_2]), deterministic=True)
    assert result.summary["answer"] == (
        "The variant neither wins nor loses passenger hours, but strands 100 more passengers. "
        "It drops 2 stops and line 2."
    )
    assert str(changes_of(result).of("journey_time")).startswith(
        "Journey time: lower over fewer passengers"
    )
    gains = result.passenger_gains.select("stop", "hours_won", "more_stranded")
    assert gains.rows() == [("A", 0, 0), ("C", 0, 100)]


def test_of_several_variants_none_wins_by_stranding(tmp_path):
    base = two_lines()
    edits = [WITHOUT_2, DENSER_1 | {"minutes": 2}], [DENSER_1]
    variants = [base.with_edits(each) for each in edits]
    found = compare_several(base, variants, RunOptions(deterministic=True), tmp_path, print)
    drastic, denser = found.variants.rows
    assert "wins 16.0 passenger hours a day, but strands 100 more" in drastic.answer
    assert found.variants.answer == f"Best by passenger hours: {denser.name}."
    assert found.variants.columns[:2] == ["passenger_hours", "stranded"]


def test_a_sweep_ranks_by_passenger_hours_only_with_demand(tmp_path):
    edits = swept_edits({"kind": "frequency", "line": "1"}, "minutes", [5, 15])
    plans = {"with": shuttle(), "without": trams_at(range(0, HOUR, 600))}
    for name, plan in plans.items():
        sweep(plan.load(), edits, "minutes", RunOptions(deterministic=True), tmp_path / name, print)
    rows = pl.read_csv(tmp_path / "with/sweep.csv").filter(kpi="passenger_hours")
    assert rows["difference"].to_list() == approx([-10, 10], abs=0.01)
    assert "<span>Passenger hours: better" in (tmp_path / "with/report.html").read_text()
    for name in ("sweep.csv", "report.html"):
        text = (tmp_path / "without" / name).read_text()
        assert not any(kpi in text for kpi in ("passenger_", "Passenger hours", "Journey time"))


def test_demand_on_one_side_is_said_and_none_changes_nothing(tmp_path):
    plain = with_halts(trams_at(range(0, 2 * HOUR + 1, 600)), 0)
    result = compared(plain, shuttle(), deterministic=True, out=tmp_path)
    assert result.summary["answer"] == (
        "There is no clear change. Only the variant has demand, so passengers are not compared."
    )
    assert not (tmp_path / "passenger_gains.csv").exists()
    assert "passengers" not in compared(plain, plain).summary


def test_stranding_the_slowest_of_a_journey_is_no_gain():
    quick = ("AB", 100, 8, 300)
    slow, stranded = ([quick, ("AB", 20, 23, seconds)] for seconds in (3000, np.nan))
    for sides, word in (((slow, stranded), "more"), ((stranded, slow), "fewer")):
        assert answer_of(exactly(*sides), None) == (
            f"The variant neither wins nor loses passenger hours, but strands 20 {word} passengers."
        )


@pytest.mark.parametrize(("stranded", "overall"), [(4, "better in some ways"), (6, "worse")])
def test_hours_won_make_up_for_the_stranded_at_two_hours_each(stranded, overall):
    before = ("AB", 100, 8, 660), ("BC", stranded, 8, 300)
    changes = exactly(before, [("AB", 100, 8, 300), ("BC", stranded, 8, np.nan)])
    assert changes.overall(["passenger_hours", "stranded"]).startswith(overall)
    assert answer_of(changes, None) == (
        f"The variant wins 10.0 passenger hours a day, but strands {stranded} more passengers."
    )
    best = Best.of([("it", changes.of("passenger_hours"))])
    assert ("base beats them all in passengers carried" in best.answer) == (overall == "worse")
    assert best.reasons()[-1] == f"It strands {stranded} more passengers a day."


def test_other_demand_counts_only_the_passengers_that_both_have():
    """The peak doubles and takes 36 s longer, and a long journey is no longer made."""
    before = ("AB", 100, 8, 300), ("AB", 100, 21, 900), ("AC", 50, 12, 2000)
    changes = exactly(before, [("AB", 200, 8, 336), ("AB", 100, 21, 900)])
    assert changes.of("passenger_hours").difference[0] == approx(100 * 36 / HOUR, abs=1e-4)
    assert answer_of(changes, None).endswith("of the 200 passengers that both have.")
    assert "no journey in common" in answer_of(exactly(before, [("CA", 9, 8, 300)]), None)


def test_more_demand_after_the_last_tram_strands_none_of_those_that_both_have():
    sides = ([("AB", 100, 8, 300), ("AB", late, 23, np.nan)] for late in (10, 30))
    assert exactly(*sides).of("stranded").difference[0] == approx(0, abs=1e-4)


def test_stops_go_by_name_where_a_new_one_shifts_their_numbers():
    sides = Town("BC").travels(("BC", 60, 8, 300)), Town().travels(("BC", 60, 8, 240))
    assert changes_between(sides).of("passenger_hours").difference[0] == -1


def test_a_gain_too_small_to_matter_and_assumed_demand_are_called_so():
    changes = exactly([("AB", 7200, 8, 300.5)], [("AB", 7200, 8, 300)], source="assumed")
    assert answer_of(changes, None) == (
        "The variant wins 1.0 passenger hours a day, too little to matter, on assumed demand."
    )
    assert Variants([Variant("it", changes)]).answer == (
        "No variant is clearly better than the base in passenger hours. The demand is assumed."
    )


def test_among_many_journeys_chance_alone_makes_nobody_gain_or_lose():
    town, random = Town("ABCDEFGHIJKLMNOPQRST"), np.random.default_rng(1)
    pairs = [a + b for a in town.names for b in town.names if a != b]

    def day(saved):
        seconds = random.normal(900, 30, len(pairs)) - saved * (np.arange(len(pairs)) == 0)
        return town.travels(*((pair, 1, 8, s) for pair, s in zip(pairs, seconds, strict=True)))

    people = changes_between(*((day(0), day(300)) for _ in range(10)), exact=False).passengers
    assert (people.gain.passengers, people.lose.passengers, people.unchanged) == (1, 0, 379)
    assert "For 379, the change is small or unclear" in people.who()


def test_a_sweep_of_demand_names_the_most_that_the_trams_cope_with(tmp_path):
    """100 times the passengers fill each tram, and take far longer to board than its headway."""
    plan = with_places(with_halts(trams_at(range(0, HOUR, 300), "ABC"), 10), 2000, 2000)
    base = demand(plan, ("B", "C", 240, 0, HOUR - 300)).load()
    headings = {
        "The trams keep running at all of these, up to 50% more passengers.": [50, -50],
        "The most of these at which the trams keep running: 50% more passengers.": [-50, 50, 9900],
    }
    for number, (heading, values) in enumerate(headings.items()):
        edits, out = swept_edits({"kind": "demand"}, "percent", values), tmp_path / str(number)
        sweep(base, edits, "percent", RunOptions(deterministic=True), out, print)
        assert heading in (report := (out / "report.html").read_text())
    assert "Passengers lengthen the halts" in report
