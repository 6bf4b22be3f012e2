"""Records as operators have them: in parts, with holes, and in their own dates and names."""

import datetime
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
import pytest
from pytest import approx

import simcore
from simcore.clock import format_clock
from simcore.observed.dates import read_dates
from simcore.results.trust.records import judge_records
from simcore.studies.observing import load_observations, tally_of
from tests.building import EIGHT, straight_line
from tests.calibration.test_observed import DAYS, assert_whole, calls, line, read, stamped, times_of

HEADER = "date,trip,stop,arrival,departure"


def kpis_of(observations, scenario):
    kpis = tally_of(observations, scenario).kpis().filter(line="*", stop="*")
    return dict(kpis["kpi", "mean"].rows())


def codes(observations):
    return {finding.code.removeprefix("observed.") for finding in observations.findings}


@pytest.mark.parametrize(
    "parts",
    [
        lambda a, d: [(a, ""), ("", d)],
        lambda a, d: [("", d), (a, "")],
        lambda a, d: [(a, a + 5), (d - 5, d)],
        lambda a, d: [(a, ""), (a, d)],
        lambda a, d: [("", d), (a, d)],
        lambda a, d: [(a, ""), ("", a + 5), (d - 5, ""), ("", d), ("", d)],
    ],
    ids=["halves", "halves reversed", "two halts", "half and whole", "other half", "all at once"],
)
def test_the_rows_of_one_call_make_one_visit(parts):
    rows = [
        f"{day},{trip},{stop},{arrives},{leaves}"
        for day, trip, _, stop, _, *times in calls()
        for arrives, leaves in parts(*times)
    ]
    observations = read([HEADER, *rows])
    assert_whole(observations)
    assert set(observations.calls["halting"].drop_nulls()) == {20}


def test_days_with_no_date_are_not_taken_for_second_halts():
    rows = [
        f"{t},{s},{a + 30 * DAYS.index(d)},{b + 30 * DAYS.index(d)}"
        for d, t, _, s, _, a, b in calls()
    ]
    observations = read(["trip,stop,arrival,departure", *rows])
    assert set(observations.calls["halting"].drop_nulls()) == {20}
    assert "observed.columns.date" in observations.findings[0].message


def test_arrivals_alone_are_judged_at_every_stop_and_an_early_start_is_none():
    rows = [f"{d},{t},{s},{a - 600 * (s == 'A')}," for d, t, _, s, _, a, _ in calls()]
    observations = read([HEADER, *rows], scenario := line())
    kpis = kpis_of(observations, scenario)
    assert (kpis["punctuality"], kpis["delay_mean"]) == (0.75, (0 + 30 + 80 + 130) / 4)
    assert kpis["combined_wait"] == 300
    assert codes(observations) == {"by_arrival"}


@pytest.mark.parametrize(("early_at", "waits"), [("B", True), ("BCD", False)])
def test_a_stop_is_named_where_trams_arrive_early_and_are_on_time_at_the_next(early_at, waits):
    plan = straight_line(2600, A=100, B=900, C=1700, D=2500)
    plan.trip("T", "ABCD", at=EIGHT, step=400)
    rows = [
        f"{day},T,{stop},{EIGHT + 400 * call - 300 * (stop in early_at)},"
        for day in (1, 2, 3)
        for call, stop in enumerate("ABCD")
    ]
    observations = read([HEADER, *rows], scenario := plan.load())
    said = " ".join(each.message for each in observations.findings if each.code == "observed.waits")
    assert bool(said) == waits
    assert (f"at {scenario.stop_name('B')}, most" in said and "3 visits (25.0%)" in said) == waits


def test_missing_records_are_no_missing_trams():
    plan = straight_line(2600, A=100, B=900, C=1700)
    for number in range(200):
        plan.trip(f"T{number}", "ABC", at=EIGHT + 300 * number, step=100)
    rows = [
        f"1,T{trip},{stop},{(due := EIGHT + 300 * trip + 100 * call) - 20},{due}"
        for trip in range(200)
        for call, stop in enumerate("ABC")
    ]
    kept = np.random.default_rng(1).permutation(rows)[:540].tolist()
    observations = read([HEADER, *kept], scenario := plan.load())
    kpis = kpis_of(observations, scenario)
    assert set(observations.calls["headway"].drop_nulls()) == {300}
    assert (kpis["combined_wait"], kpis.get("missed")) == (150, None)
    assert kpis["completed"] == approx(sum(",C," in row for row in kept) / 200)
    assert "540 of the 600 stop visits of these days (90.0%)" in observations.findings[-1].message


def test_a_figure_from_a_handful_of_the_rows_is_unsound():
    strangers = [f"1,X{n},A,{n},{n + 20}" for n in range(100)]
    trust = judge_records(read([HEADER, f"1,T0,A,,{EIGHT}", *strangers]))
    assert trust.fault == "hardly any of the records are of this timetable"


@pytest.mark.parametrize(
    "form", ["%d/%m/%Y", "%m/%d/%Y", "%d-%m-%y", "%d.%m.%y", "%d-%b-%y", "%d %B %Y", "%b %d %Y"]
)
def test_a_date_is_read_however_it_is_spelt(form):
    rows = []
    for day, trip, _, stop, _, *times in calls():
        date = f"{datetime.date.fromisoformat(day):{form}}"
        rows.append(",".join([date, trip, stop, *(f"{date} {format_clock(t)}" for t in times)]))
    observations = read([HEADER, *rows])
    assert_whole(observations)
    assert (observations.days, observations.findings) == (list(DAYS), ())


@pytest.mark.parametrize(
    ("texts", "order", "usual", "month", "asks"),
    [
        (["12/05/2025"], None, "day_first", 5, True),
        (["12/05/2025"], None, "month_first", 12, True),
        (["12/05/2025"], "month_first", "day_first", 12, False),
        (["12/05/2025", "12/06/2025"], None, "day_first", 12, True),
        (["12/05/2025", "13/05/2025"], None, "month_first", 5, False),
        (["12.05.2025"], None, "month_first", 5, False),
        (["05/05/2025"], None, "day_first", 5, False),
    ],
)
def test_a_date_that_could_mean_two_days_gets_a_question(texts, order, usual, month, asks):
    dates = read_dates(texts, order, usual)
    assert (dates.days[texts[0]].month, "observed.date_order" in dates.question) == (month, asks)


@pytest.mark.parametrize("day", ["2025-10-25", "2025-10-26", "2025-03-29", "2025-03-30"])
@pytest.mark.parametrize("start", [2 * 3600 - 900, 27 * 3600 + 600])
@pytest.mark.parametrize("form", ["utc", "local"])
def test_times_count_from_noon_less_twelve_hours(day, start, form):
    zone = ZoneInfo("Europe/Warsaw")
    noon = datetime.datetime.fromisoformat(f"{day}T12:00").replace(tzinfo=zone).timestamp()

    def stamp(seconds):
        moment = noon - 12 * 3600 + seconds
        local = datetime.datetime.fromtimestamp(moment, zone).replace(tzinfo=None)
        return moment if form == "utc" else local.isoformat()

    rows = [f"{day},{t},{s},{stamp(a)},{stamp(b)}" for _, t, _, s, _, a, b in [*calls(start)][:12]]
    observations = read([HEADER, *rows], line(start, observed__time_zone="Europe/Warsaw"))
    assert times_of(observations)[0, 1].tolist() == [c[-1] for c in calls(start)][:12]


def test_trips_in_utc_are_found_with_no_time_zone():
    assert_whole(read(stamped("Z", -7200, prefix="run-")))


def test_trips_in_utc_that_would_fit_at_several_hours_ask_for_the_time_zone():
    plan = straight_line(2600, A=100, B=900, C=1700, D=2500)
    for number in range(-6, 12):
        plan.trip(f"T{number}", "ABCD", at=EIGHT + 600 * number, step=100)
    with pytest.raises(simcore.ScenarioError, match=r"Set observed\.time_zone"):
        read(stamped("Z", -7200, prefix="run-"), plan.load())


def test_a_skipped_call_is_no_call_and_no_halt():
    rows = [
        f"{d},{t},{s},{b},{b},Skipped" if s == "B" else f"{d},{t},{s},{a},{b},Scheduled"
        for d, t, _, s, _, a, b in calls()
    ]
    observations = read([f"{HEADER},schedule_relationship", *rows])
    assert observations.calls["halting"].drop_nulls().to_list() == [20] * 6
    assert observations.cleaning == {"observed.no_call": 6}


def test_a_trip_with_no_scheduled_id_counts_for_running_and_halting_times_only():
    rows = [f"{d},{t},{'' if t == 'T2' else t},{s},{a},{b}" for d, t, _, s, _, a, b in calls()]
    header = "service_date,trip_id_performed,trip_id_scheduled,stop_id,arrival,departure"
    seen = read([header, *rows]).calls
    assert (seen["running"].count(), seen["halting"].count(), seen["visit"].count()) == (18, 12, 16)


@pytest.mark.parametrize("recorded", ["1234", "0234", "04", "4", "0"])
def test_a_loops_last_call_is_told_from_its_first(recorded):
    plan = straight_line(2000, A=100, B=900, C=1700).trip("T", "ABCBA", step=200)
    times = {int(call): EIGHT + 200 * int(call) + 70 for call in recorded}
    rows = [f"1,T,{'ABCBA'[call]},{time},{time + 20}" for call, time in times.items()]
    arrivals = times_of(read([HEADER, *rows], plan.load()))[0, 0]
    assert {call: time for call, time in enumerate(arrivals) if time > 0} == times


def test_two_calls_in_a_row_at_one_name_stay_two():
    plan = straight_line(2000, A=100)
    for stop, x in (("B1", 900), ("B2", 1100)):
        plan.sheet.stop(stop, x + 0j, "Ring")
    plan.trip("T", ["A", "B1", "B2"], step=60)
    rows = [f"1,T,Ring,{EIGHT + late},{EIGHT + late + 20}" for late in (300, 360)]
    assert read([HEADER, *rows], plan.load()).calls["stop"].to_list() == ["B1", "B2"]


def test_the_trip_tells_which_stop_of_a_name_is_meant():
    plan = straight_line(2000).track(4j, 2000 + 4j)
    for name, x in (("Teatr", 100), ("Poczta", 900), ("Łąka", 1700)):
        plan.sheet.stop(f"{name}-out", x + 0j, name)
        plan.sheet.stop(f"{name}-back", x + 4j, name)
    way = ["Teatr", "Poczta", "Łąka"]
    plan.trip("Out", [f"{n}-out" for n in way]).trip("Back", [f"{n}-back" for n in way[::-1]])
    trips = {"Back": way[::-1], "Extra": way}
    rows = [
        f"1,{trip},{name.upper()},{EIGHT + 100 * call},{EIGHT + 100 * call + 20}"
        for trip, names in trips.items()
        for call, name in enumerate(names)
    ]
    stops = read([HEADER, *rows], plan.load()).calls["stop"].to_list()
    assert stops == [*(f"{n}-back" for n in way[::-1]), *(f"{n}-out" for n in way)]


@pytest.mark.parametrize(
    ("fault", "punctuality"),
    [
        ("observed-two-halts", 0.75),
        ("observed-two-rows", 0.5),
        ("observed-arrivals-only", 0.5),
        ("observed-day-first", 0.5),
        ("tides-dst", 1.0),
        ("tides-loop", 1.0),
        ("tides-utc", 1.0),
    ],
)
def test_the_shared_faults_are_read_right(shared, fault, punctuality):
    scenario = simcore.load_scenario(shared / "faults" / fault / "scenario")
    observations = load_observations(shared / "faults" / fault / "seen.csv", scenario)
    assert kpis_of(observations, scenario)["punctuality"] == punctuality
    assert observations.calls.filter(pl.col("visit").is_null()).is_empty()
