"""Observed stop visits, in the forms that they come in and with the faults that they have."""

import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import simcore
from simcore.clock import format_clock
from simcore.observed.reading import read_observations
from simcore.studies.observing import tally_of
from tests.building import EIGHT, straight_line
from tests.damage import damaged

DAYS = ("2025-04-22", "2025-04-23")
OURS = "date,trip,line,stop,scheduled_arrival,scheduled_departure,arrival,departure"
TIDES = (
    "service_date,trip_id_performed,trip_stop_sequence,stop_id,schedule_arrival_time,"
    "schedule_departure_time,actual_arrival_time,actual_departure_time"
)


def line(start=EIGHT, **options):
    plan = straight_line(2600, A=100, B=900, C=1700, D=2500).set(**options)
    for number in range(3):
        plan.trip(f"T{number}", "ABCD", at=start + 600 * number, step=100)
    return plan.load()


def calls(start=EIGHT):
    """Each trip halts for 20 s, and loses 50 s at each stop."""
    for day in DAYS:
        for number in range(3):
            for call, stop in enumerate("ABCD"):
                due = start + 600 * number + 100 * call
                yield day, f"T{number}", call + 1, stop, due, due + 50 * call - 20, due + 50 * call


def ours(time=str, start=EIGHT):
    rows = (
        f"{d},{t},1,{s},{time(due)},{time(due)},{time(a)},{time(b)}"
        for d, t, _, s, due, a, b in calls(start)
    )
    return [OURS, *rows]


def stamped(suffix="", shift=0, prefix=""):
    def stamp(day, seconds):
        moment = datetime.datetime.fromisoformat(day) + datetime.timedelta(seconds=seconds + shift)
        return moment.isoformat() + suffix

    return [
        TIDES,
        *(
            ",".join(
                [day, prefix + trip, str(call), stop, *(stamp(day, t) for t in (due, due, *times))]
            )
            for day, trip, call, stop, due, *times in calls()
        ),
    ]


def read(rows, scenario=None):
    return read_observations("seen.csv", "\n".join(rows).encode(), scenario or line())


def times_of(observations):
    return np.array([(day.arrivals, day.departures) for _, day in observations.operations()])


def assert_whole(observations, start=EIGHT):
    expected = np.array([times for *_, times in ((*c, c[-2:]) for c in calls(start))])
    assert times_of(observations) == approx(expected.reshape(2, 12, 2).swapaxes(1, 2))


@pytest.mark.parametrize(
    ("rows", "zone"),
    [
        (ours(), None),
        (ours(format_clock), None),
        ([OURS, *ours()[:0:-1]], None),
        (["Export of April", "", *(row.replace(",", ";") for row in ours("{:.1f}".format))], None),
        (stamped(), None),
        (stamped("+02:00"), None),
        (stamped("+02:00"), "Europe/Warsaw"),
        (stamped("Z", -7200), "Europe/Warsaw"),
    ],
)
def test_each_form_gives_the_same_times_and_no_finding(rows, zone):
    observations = read(rows, line(**({"observed__time_zone": zone} if zone else {})))
    assert_whole(observations)
    assert (observations.days, observations.findings) == (list(DAYS), ())


def test_a_row_of_units_is_skipped():
    header, *rows = ours()
    observations = read([header, ",,,,s,s,s,s", *rows])
    assert_whole(observations)
    assert [(each.code, each.row) for each in observations.findings] == [("table.units_row", 2)]


@pytest.mark.parametrize("form", ["{:,}", "{:,.1f}", "{:,.3f}"])
@pytest.mark.parametrize(
    ("marks", "delimiter"),
    [(",.", ","), (",.", "\t"), (".,", ";"), (".,", "\t"), ("\u202f,", ";"), ("'.", ",")],
)
def test_seconds_may_have_marks_for_thousands(delimiter, form, marks):
    def written(seconds):
        return f'"{form.format(seconds).translate(str.maketrans(",.", marks))}"'

    rows = (row.split(",") for row in ours()[1:])
    rows = [OURS.split(","), *([*row[:4], *(written(int(t)) for t in row[4:])] for row in rows)]
    observations = read(map(delimiter.join, rows))
    assert_whole(observations)
    assert {each.code for each in observations.findings} <= {"table.thousands"}


def test_milliseconds_just_after_midnight_are_no_thousands():
    rows = [row.replace(",", ";") for row in ours("{:.3f}".format, 100)]
    assert_whole(read(rows, line(100)), 100)


@pytest.mark.parametrize("are_dated", [False, True])
def test_dates_and_times_may_be_a_spreadsheets_serial_numbers(are_dated):
    rows = ["date,trip,stop,arrival,departure"]
    for day, trip, _, stop, _, *times in calls():
        serial = (datetime.date.fromisoformat(day) - datetime.date(1899, 12, 30)).days
        arrival, departure = (f"{serial + t / 86400:.10f}" if are_dated else t for t in times)
        rows.append(f"{serial},{trip},{stop},{arrival},{departure}")
    assert_whole(observations := read(rows))
    assert (observations.days, observations.findings) == (list(DAYS), ())


def test_totals_and_repeated_headers_are_skipped():
    rows = ours()
    rows[13:13] = [",T2 Total,,,,,9,9", OURS]
    observations = read([*rows, "", "Ogółem:,,,,,,700000,700480"])
    assert_whole(observations)
    assert (observations.rows, observations.days) == (24, list(DAYS))
    found = [(each.code, each.row) for each in observations.findings]
    assert sorted(found) == [("table.repeated_header", 15), ("table.total_row", 14)]


def test_a_trip_that_is_named_like_a_total_is_kept():
    plan = straight_line(A=100, B=900).trip("Total", "AB")
    rows = ["trip,stop,arrival,departure", "Total,A,28780,28800", "Total,B,28900,"]
    assert len(read(rows, plan.load()).calls) == 2


def test_a_comma_outside_quotes_shifts_no_time_into_another_column():
    observations = read([*ours(), f"{DAYS[0]},T9,1,A,28,800,28,800,28,780,28,800"])
    assert_whole(observations)
    assert [(each.code, each.row) for each in observations.findings] == [("table.extra_cells", 26)]


def test_any_table_is_read_through_a_mapping_with_unix_times_and_the_departure_before():
    rows, left = ["Fahrt,Halt,An,Los"], ""
    for day, trip, call, stop, _, arrival, departure in calls():
        midnight = int(datetime.datetime.fromisoformat(f"{day}T00:00-04:00").timestamp())
        rows.append(f"{trip},{stop},{midnight + arrival},{left if call > 1 else ''}")
        left = midnight + departure
    columns = {"trip": "Fahrt", "stop": "Halt", "arrival": "An", "previous_departure": "Los"}
    observations = read(
        rows, line(observed__columns=columns, observed__time_zone="America/New_York")
    )
    assert observations.days == list(DAYS)
    assert set(observations.calls["running"].drop_nulls()) == {130}
    assert set(observations.calls["halting"].drop_nulls()) == {20}


def test_a_day_that_is_off_by_a_time_zone_is_moved_with_a_finding():
    observations = read(stamped("Z", -7200))
    assert_whole(observations)
    assert "2 h behind the timetable" in observations.findings[0].message


def test_a_clock_that_starts_again_at_midnight_is_followed():
    start = 86_400 - 700
    rows = ours(lambda seconds: format_clock(seconds % 86_400), start)
    assert_whole(read(rows, line(start)), start)


def test_a_trip_with_another_id_is_found_by_its_scheduled_times():
    observations = read(stamped(prefix="run-"))
    assert_whole(observations)
    assert observations.cleaning == {"observed.matched_by_time": 24}


@pytest.mark.parametrize(
    ("row", "replaces", "code"),
    [
        ("2025-04-22,T0,1,B,,,28935,28955", False, "duplicate"),
        ("2025-04-22,T0,1,B,,,,", True, "no_time"),
        ("2025-04-22,T0,1,B,,,,28950", True, "missing_time"),
        ("2025-04-22,T0,1,B,,,soon,28950", True, "bad_time"),
        ("2025-04-22,T0,1,B,,,28950,28930", True, "out_of_order"),
        ("2025-04-22,T0,1,B,,,29500,29520", True, "out_of_order"),
        ("2025-04-22,T0,1,B,,,28802,28950", True, "outlier"),
        ("2025-04-22,T0,1,Q,,,28930,28950", True, "unknown_stop"),
        ("2025-04-22,,1,B,,,28930,28950", True, "no_name"),
        ("2025-04-22,Extra,1,B,,,28930,28950", False, "unscheduled"),
    ],
)
def test_a_faulty_row_is_reported_at_its_place_and_spoils_no_other(row, replaces, code):
    rows = ours()
    observations = read([*rows[:2], *rows[2:3] * (not replaces), row, *rows[3:]])
    finding = next(each for each in observations.findings if each.code == f"observed.{code}")
    assert (finding.file, finding.row) == ("seen.csv", 4 - replaces)
    assert set(observations.calls["running"].drop_nulls()) == {130}
    assert times_of(observations)[:, :, 2:] == approx(times_of(read(rows))[:, :, 2:])


def test_kpis_are_those_of_a_run_with_days_for_replications():
    scenario = line()
    kpis = tally_of(read(ours(), scenario), scenario).kpis().filter(line="*", stop="*")
    means = dict(kpis["kpi", "mean"].rows())
    assert (means["punctuality"], means["delay_mean"]) == (0.75, (0 + 50 + 100 + 130) / 4)


@pytest.mark.parametrize(
    ("rows", "code", "words"),
    [
        (
            ["date,trip,halt,arrival", "1,T0,A,5"],
            "observed.missing_column",
            "observed.columns.stop",
        ),
        ([OURS, "2025-04-22,T0,1,Q,,,28930,28950"], "observed.no_match", "belong together"),
        ([OURS], "observed.unreadable", "no rows below the header"),
        ([], "observed.unreadable", "is empty"),
        (ours(), "observed.too_few", "Add more days"),
    ],
)
def test_observations_that_match_nothing_or_are_too_few_give_no_fit(tmp_path, rows, code, words):
    (tmp_path / "seen.csv").write_text("\n".join(rows))
    with pytest.raises(simcore.ScenarioError, match=words) as caught:
        simcore.calibrate(line(), tmp_path / "seen.csv", out=tmp_path / "out")
    assert caught.value.findings[0].code == code
    assert not (tmp_path / "out").exists()


@settings(max_examples=60)
@given(st.one_of(damaged("\n".join(rows).encode()) for rows in (ours(), stamped("+02:00"))))
def test_a_damaged_file_gives_observations_or_findings(content):
    try:
        observations = read_observations(
            "seen.csv", content, line(observed__time_zone="Europe/Warsaw")
        )
    except simcore.ScenarioError as error:
        assert any(finding.severity == "error" for finding in error.findings)  # noqa: PT017
    else:
        assert len(observations.calls) <= observations.rows


def test_days_that_run_together_for_lack_of_a_date_are_pointed_out():
    table = b"Tag,trip,stop,arrival\n1,T,A,08:00\n2,T,A,08:01\n"
    seen = read_observations("seen.csv", table, straight_line().trip("T", "AB").load())
    assert any("observed.columns.date" in finding.message for finding in seen.findings)
