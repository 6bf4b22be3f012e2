"""Journeys as lists and matrices, however a spreadsheet has saved them."""

import datetime
import math

import pytest
from pytest import approx

from simcore.inputs.demand.columns import period_in
from simcore.inputs.demand.counts import COUNT_COLUMNS
from simcore.inputs.sheets.foreign_headers import find_heading
from tests.building import straight_line
from tests.maps import said
from tests.passengers.travelling import HOUR, at_stop, trams_at
from tests.spreadsheets import xlsx

MATRIX = [["", "A", "B", "C", "Total"], ["A", "-", 24, 36, 60], ["B", 0, "", 12, 12]]
MATRIX += [["Total", 0, 24, 48, 72]]
LIST = ["origin", "destination", "from", "to", "passengers"]


def plan_with(name, content):
    plan = trams_at(range(0, 2 * HOUR, 600), "ABC")
    plan.texts[name] = content
    return plan


def journeys(plan):
    """By origin, destination and the hours of the period."""
    read = plan.load().inputs.demand.journeys
    rows = zip(read.origins, read.destinations, read.starts, read.ends, read.counts, strict=True)
    return {
        (read.stops[a] + read.stops[b], *(() if math.isnan(s) else (s / HOUR, e / HOUR))): count
        for a, b, s, e, count in rows
        if count
    }


def in_period(*hours):
    return {(pair, *hours): count for pair, count in (("AB", 24), ("AC", 36), ("BC", 12))}


def test_a_matrix_with_no_period_is_spread_over_the_trams():
    plan = plan_with("demand.xlsx", xlsx({"Sheet1": MATRIX}))
    assert journeys(plan) == in_period()
    result = plan.run(deterministic=True)
    assert at_stop(result, "A", "boarded") == [5] * 12
    assert result.summary["passengers"]["arrived"] == 72


def test_chosen_hours_get_their_share_of_a_day():
    plan = plan_with("od.xlsx", xlsx({"Sheet1": MATRIX})).set(timetable__from="09:00")
    assert plan.run(deterministic=True).summary["passengers"]["arrived"] == 36


def test_each_sheet_has_its_period_and_their_sum_is_left_out():
    sheets = {"0800-0900": MATRIX, "Later": [["Journeys, 09:00–10:00"], [], *MATRIX]}
    plan = plan_with("demand.xlsx", xlsx(sheets | {"Day": MATRIX}))
    assert journeys(plan) == in_period(8, 9) | in_period(9, 10)
    assert [f.file for f in said(plan.draft(), "passengers.outranked")] == ["demand.xlsx/Day"]


def test_matrices_may_stand_below_each_other():
    block = "from/to;A;B;C\nA;;24,0;36\nB;;;12\n"
    plan = plan_with("demand.csv", f"8-9\n{block}\n9-10\n{block}")
    assert journeys(plan) == in_period(8, 9) | in_period(9, 10)


@pytest.mark.parametrize(
    "text",
    [
        "A,B,C,origin|-,-,-,|-,24,36,A|0,,12,B",
        "A,B,C,|,24,36,A|,,12,B|,,,C",
        "B,C,Haltestelle|24,36,A|0,12,B",
        "Winter||,A,B,C,Total,|,pax,pax,pax,pax|,0,24,36,60,A|,0,0,12,12,B|,0,24,48,72,Total",
        "A,B,C,from,Total|0,24,36,A,60|0,0,12,B,12|0,24,48,,72",
        "A,B,C|A,0,24,36|B,0,0,12|C,0,0,0",
    ],
)
@pytest.mark.parametrize("stops", ["ABC", "123"])
def test_origins_may_stand_on_the_right_or_under_no_corner(text, stops):
    text = text.replace("|", "\n").translate(str.maketrans("ABC", stops))
    plan = straight_line(2600, **dict(zip(stops, (100, 900, 1700), strict=True))).trip("T", stops)
    a, b, c = stops
    assert journeys(plan.table("demand", text)) == {(a + b,): 24, (a + c,): 36, (b + c,): 12}
    assert plan.findings("warning") == []


def test_matrices_with_origins_on_the_right_may_stand_below_each_other():
    plan = plan_with("od.csv", "8-9\nA;B;C\n;24;36;A\n;;12;B\n9-10\nB;C\n24;36;A\n;12;B\n")
    assert journeys(plan) == in_period(8, 9) | in_period(9, 10)


def test_ids_on_the_left_stay_the_origins_where_their_totals_equal_ids():
    plan = straight_line(**{"1": 100, "2": 500, "3": 900}).trip("T", "123")
    plan.table("demand", "stop,1,2,3\n1,0,3,0,3\n2,0,0,1,1\n3,2,0,0,2")
    assert journeys(plan) == {("12",): 3, ("23",): 1, ("31",): 2}


def test_two_days_are_not_added():
    [error] = plan_with("demand.xlsx", xlsx({"Monday": MATRIX, "Sunday": MATRIX})).findings()
    assert (error.code, error.file) == ("table.contradiction", "demand.xlsx/Sunday")


@pytest.mark.parametrize("name", ["distance matrix.csv", "table.csv"])
def test_another_matrix_is_no_demand(name):
    plan = plan_with(name, ",A,B\nA,0,800\nB,800,0\n")
    assert plan.load().patronage is None
    assert 'put "demand" into its name' in plan.findings("warning")[0].message


def test_a_bad_cell_of_a_matrix_has_its_row():
    [error] = plan_with("demand.csv", ",A,B,C\nA,0,1,2\nB,0,0,many\n").findings()
    assert (error.row, '"many" is not a number' in error.message) == (3, True)


@pytest.mark.parametrize(
    ("title", "hours"),
    [
        *[("07:00-09:00", (7, 9)), ("od_0630-0900", (6.5, 9)), ("AM 7.00 - 9.00", (7, 9))],
        *[("4-6 pm", (16, 18)), ("22-2", (22, 26)), ("1900-2000", (19, 20))],
        *[("2018-2019", None), ("2025-04-23", None), ("od 2025-04", None), ("Sheet1", None)],
        ("Lines 1-4", None),
    ],
)
def test_a_title_gives_a_period(title, hours):
    assert period_in(title) == (hours and tuple(hour * HOUR for hour in hours))


def test_a_list_may_fill_several_sheets_with_cells_of_time():
    def sheet(hour):
        return [LIST, ["A", "B", datetime.time(hour), datetime.time(hour + 1), 2.5]]

    plan = plan_with("plan.xlsx", xlsx({"Demand": sheet(8), "More": sheet(9)}))
    assert journeys(plan) == {("AB", 8, 9): 2.5, ("AB", 9, 10): 2.5}


@pytest.mark.parametrize("times", ["8;9", "0,333333;0,375", "800;900", "8:00 AM;9:00 AM"])
def test_lost_zeros_and_decimal_commas_are_read(times):
    plan = straight_line(**{"007": 100, "012": 900}).trip("T", ["007", "012"])
    plan.table("demand", ";".join(LIST), f"7;12;{times};1,250", "12;7;;;0,5", "Total;;;;1,75")
    assert journeys(plan) == {("007012", 8, 9): 1.25, ("012007",): 0.5}


def test_half_a_period_is_refused():
    [error] = plan_with("demand.csv", f"{','.join(LIST)}\nA,B,08:00,,5\n").findings()
    assert (error.row, error.message[:11]) == (2, "to is empty")


def test_a_period_after_midnight_is_of_the_night_after():
    plan = trams_at(range(15 * HOUR, 17 * HOUR + 1, 600))
    plan.table("demand", ",".join(LIST), "A,B,00:00,01:00,60")
    assert at_stop(plan.run(deterministic=True), "A", "boarded") == [0] * 7 + [10] * 6


def test_many_unknown_stops_are_summed_up():
    rows = (f"A,x{number},08:00,09:00,1" for number in range(3000))
    found = said(
        plan_with("demand.csv", "\n".join([",".join(LIST), *rows])).draft(),
        "passengers.unknown_stop",
    )
    assert len(found) == 21
    assert sum("2,980 more of its stops, so their 2,980 journeys" in f.message for f in found) == 1


def test_foreign_headings_of_counts_are_proposed():
    heading = find_heading("Haltestelle;Einsteiger;Aussteiger;Linie;von;bis\nA;1;2;9;7:00;8:00\n")
    assert heading.proposals(COUNT_COLUMNS) == list(COUNT_COLUMNS.known)


def test_a_day_is_busier_than_its_trams_alone_would_make_it():
    """Twice as many trips give 2^1.5 times the journeys, so each tram has √2 as many."""
    times = [*range(0, 4 * HOUR, 600), *range(4 * HOUR, 8 * HOUR, 300)]
    plan = trams_at(times).table("demand", "origin,destination,passengers", "A,B,7000")
    boarded = at_stop(plan.run(deterministic=True), "A", "boarded")
    assert boarded[-10] / boarded[8] == approx(2**0.5, rel=0.03)
