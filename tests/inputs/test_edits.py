"""What-if edits."""

import numpy as np
import pytest
from pytest import approx

from simcore.edits.edit import EditError
from simcore.edits.file import read_edits, write_edits
from simcore.edits.kinds import parse_edit
from simcore.findings import Findings
from tests.building import EIGHT, HALTING, VEHICLES, fork, kinematic_time, kpi, straight_line
from tests.layouts import double_track, with_stubs


def edited(plan, *edits):
    plan.texts["edits.toml"] = write_edits([parse_edit(edit) for edit in edits])
    return plan


def every_ten_minutes(count=6, start=EIGHT, plan=None, stops="AB", line="1"):
    plan = plan or straight_line(A=100, B=900, C=500)
    for number in range(count):
        plan.trip(f"{line}{stops}{start}-{number}", stops, start + 600 * number, 90, line)
    return plan


def minutes(plan, stops="AB", line="1"):
    trips = plan.load().day.timetable.trips
    own = [trip for trip in trips if (trip.line, trip.stops) == (line, tuple(stops))]
    return [(trip.departures[0] - EIGHT) / 60 for trip in own]


@pytest.mark.parametrize("headway", [4, 7.5, 10, 15])
def test_a_frequency_fills_the_hours_of_service_in_each_direction(headway):
    plan = every_ten_minutes(plan=every_ten_minutes(), start=EIGHT + 180, stops="BA")
    every_ten_minutes(2, plan=plan, line="2")
    edited(plan, {"kind": "frequency", "line": 1, "minutes": headway})
    assert minutes(plan) == approx(np.arange(0, 60, headway))
    assert minutes(plan, "BA") == approx(np.arange(3, 63, headway))
    assert minutes(plan, line="2") == [0, 10]
    trips = plan.load().day.timetable.trips
    assert len({trip.name for trip in trips}) == len(trips)
    assert {trip.arrivals[1] - trip.departures[0] for trip in trips} == {90}


def test_a_frequency_keeps_to_its_period_and_to_breaks_in_the_service():
    period = {"kind": "frequency", "line": "1", "minutes": 5, "from": "08:20", "to": "08:40"}
    assert minutes(edited(every_ten_minutes(), period)) == [0, 10, 20, 25, 30, 35, 40, 50]
    peaks = every_ten_minutes(3, EIGHT + 8 * 3600, every_ten_minutes(3))
    edited(peaks, {"kind": "frequency", "line": "1", "minutes": 15})
    assert minutes(peaks) == [0, 15, 480, 495]


def test_short_workings_count_towards_the_frequency_where_they_run():
    plan = straight_line(A=100, B=900, C=500)
    for number in range(3):
        plan.trip(f"Long{number}", "ACB", EIGHT + 1200 * number, step=60)
        plan.trip(f"Short{number}", "CB", EIGHT + 1200 * number + 660, step=60)
    trips = (
        edited(plan, {"kind": "frequency", "line": "1", "minutes": 5}).load().day.timetable.trips
    )
    at_c = sorted(trip.departures[trip.stops.index("C")] for trip in trips)
    assert np.diff(at_c).tolist() == [300] * 11


def test_a_shift_moves_the_chosen_trips():
    shift = {"kind": "shift", "line": "1", "minutes": -1.5, "from": "8:10"}
    assert minutes(edited(every_ten_minutes(3), shift)) == [0, 8.5, 18.5]


@pytest.mark.parametrize(
    ("change", "value", "seconds"),
    [("add", 5, 35), ("percent", -10, 27), ("set", 12, 12), ("add", -99, 0)],
)
def test_halting_changes_at_one_stop(change, value, seconds):
    plan = (
        straight_line(A=100, B=500, C=900)
        .trip("T", "ABC")
        .table("halting", HALTING, "*,*,gamma,30,5")
    )
    edited(plan, {"kind": "halting", "stop": "B", "change": change, "value": value})
    result = plan.run(deterministic=True)
    assert [kpi(result, "halting_time", stop=stop) for stop in "BC"] == approx(
        [seconds, 30], abs=0.002
    )


@pytest.mark.parametrize("kmh", [20, 60])
def test_a_speed_limit_is_lowered_or_raised_between_two_stops(kmh):
    plan = straight_line(2000, A=100, B=900, C=1700).trip("T", "ABC")
    edited(plan, {"kind": "speed_limit", "from_stop": "B", "to_stop": "C", "kmh": kmh})
    result = plan.run(deterministic=True)
    expected = [kinematic_time(800), kinematic_time(800, kmh / 3.6)]
    assert [kpi(result, "running_time", stop=stop) for stop in "BC"] == approx(expected, abs=0.002)


def test_a_speed_limit_binds_other_routes_on_that_track():
    plan = fork().trip("T", "AR").trip("U", "AL", EIGHT + 600).set(network__curve_acceleration=0)
    edited(plan, {"kind": "speed_limit", "from_stop": "A", "to_stop": "R", "kmh": 18})
    result = plan.run(deterministic=True)
    assert kpi(result, "running_time", stop="R") == approx(kinematic_time(800, 5), abs=0.002)
    # To L: 5 m/s until its tail has left the trunk, 430 m on, and then up to 50 km/h.
    v = 50 / 3.6
    rest = 370 / v + (v - 5) ** 2 / (2 * v) + v / 2.4
    assert kpi(result, "running_time", stop="L") == approx(430 / 5 + 2.5 + rest, abs=0.002)


def test_a_vehicle_type_changes_everywhere_or_on_one_line():
    def running_times(**edit):
        plan = straight_line().trip("T", "AB").trip("U", "AB", EIGHT + 600, line="2")
        plan.table("vehicles", VEHICLES, "new,30,70,1,1.2", "old,30,36,1,1.2")
        result = edited(plan, {"kind": "vehicle", **edit}).run(deterministic=True)
        return approx([kpi(result, "running_time", line) for line in "12"], abs=0.002)

    usual, sluggish = kinematic_time(800), kinematic_time(800, acceleration=0.5)
    assert running_times(vehicle_type="new", acceleration=0.5) == [sluggish, sluggish]
    assert running_times(vehicle_type="new", acceleration=0.5, line="2") == [usual, sluggish]
    assert running_times(vehicle_type="old", line="2") == [usual, kinematic_time(800, 10)]


def test_a_setting_outranks_the_file_and_yields_to_the_command_line():
    plan = edited(every_ten_minutes(), {"kind": "setting", "key": "kpi.late", "value": "30"})
    plan.texts["scenario.toml"] = "[kpi]\nlate = 99\nearly = 9"
    kpi = plan.load().inputs.settings.kpi
    assert (kpi.late, kpi.early, kpi.warm_up) == (30, 9, 0)
    assert plan.set(kpi__late=45).load().inputs.settings.kpi.late == 45


def test_edits_are_written_as_they_are_read():
    edits = [parse_edit({"kind": "shift", "line": 'a "b"\n', "minutes": 2, "to": "25:30"})]
    assert read_edits(write_edits(edits), Findings()).edits == edits


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('kind = "warp"', 'the kind "warp" is not known'),
        ('kind = "shift"\nline = 1', "minutes is missing"),
        ('kind = "shift"\nline = 1\nminutes = 1\nform = 2', '"form" is not one of its keys'),
        ('kind = "shift"\nline = 11\nminutes = 1', 'Did you mean "1"?'),
        ('kind = "shift"\nline = 1\nminutes = 1\nfrom = 22:00:00', "no trip of line 1 starts from"),
        ('kind = "frequency"\nline = 1\nminutes = 0', "greater than or equal to 1"),
        ('kind = "speed_limit"\nfrom_stop = "B"\nto_stop = "A"\nkmh = 9', "Check their order"),
        ('kind = "vehicle"\nvehicle_type = "bus"\nlength = 9', "Use one of: tram"),
        ('kind = "setting"\nkey = "kpi.lat"\nvalue = 1', 'Did you mean "late"?'),
    ],
)
def test_a_bad_edit_is_reported_with_its_row(text, message):
    plan = every_ten_minutes()
    plan.texts["edits.toml"] = f'[[edit]]\nkind = "halting"\nvalue = 1\n\n[[edit]]\n{text}\n'
    [finding] = plan.findings()
    assert (finding.file, finding.row) == ("edits.toml", 5)
    assert message in finding.message


def test_a_stops_name_in_an_edit_is_answered_with_its_ids():
    plan = straight_line().trip("T", ["A", "7", "12"])
    for stop, x in ("7", 300), ("12", 400):
        plan.sheet.stop(stop, x + 0j, name="Old Market")
    [finding] = edited(plan, {"kind": "halting", "stop": "old market", "value": 5}).findings()
    assert 'Give its id in the timetable: "7" or "12".' in finding.message


def test_a_closure_edit_holds_a_vehicle_until_it_ends():
    closure = {"kind": "closure", "from": "08:00", "minutes": 10, "x": 520, "y": 0}
    motion = edited(straight_line().trip("T", "AB"), closure).drive()
    assert motion.arrival("T", "B") == approx(EIGHT + 600 + kinematic_time(400), abs=0.002)


def test_a_restriction_edit_slows_the_trips_of_its_time():
    slow = {"kind": "restriction", "from": "07:55", "minutes": 10, "speed_kmh": 18}
    plan = straight_line().trip("T", "AB").trip("U", "AB", at=EIGHT + 900)
    motion = edited(plan, slow | {"x": 500, "y": 0, "radius": 600}).drive()
    assert motion.running_time("T", "A", "B") == approx(kinematic_time(800, 5.0), abs=0.002)
    assert motion.running_time("U", "A", "B") == approx(kinematic_time(800), abs=0.002)


def test_a_breakdown_edit_keeps_a_vehicle_at_its_stop():
    breakdown = {"kind": "breakdown", "from": "08:00", "minutes": 7, "from_stop": "C"}
    motion = edited(every_ten_minutes(1, stops="ACB"), breakdown).drive()
    assert motion.visits.filter(stop="C")["departure"].item() == EIGHT + 420


@pytest.mark.parametrize(
    ("place", "words"),
    [
        ({}, "does not say where"),
        ({"x": 1}, "both x and y"),
        ({"x": 1, "y": 1, "from_stop": "A"}, "both stops and a point"),
    ],
)
def test_a_disruption_edit_needs_one_place(place, words):
    with pytest.raises(EditError, match=words):
        parse_edit({"kind": "closure", "from": "08:00", "minutes": 10, **place})


def test_a_disruption_that_does_not_fit_is_a_finding_at_its_edit():
    closure = {"kind": "closure", "from": "08:00", "minutes": 10, "x": 500, "y": 300}
    plan = edited(every_ten_minutes(), {"kind": "shift", "line": "1", "minutes": 1}, closure)
    [finding] = plan.findings()
    assert (finding.code, finding.file, finding.row) == ("disruption.misfit", "edits.toml", 6)


def in_blocks():
    """A round trip takes 20 minutes with its layovers, so two vehicles give one every 10."""
    plan = with_stubs(double_track()).set(operation__layover="on_track")
    for number in range(6):
        at, block = EIGHT + 600 * number, f"V{number % 2}"
        plan.trip(f"Out{number}", "WABCDE", at, step=90, block=block)
        plan.trip(f"Back{number}", "EdcbaW", at + 600, step=90, block=block)
    return plan


@pytest.mark.parametrize(("headway", "vehicles"), [(5, 4), (10, 2)])
def test_a_frequency_takes_as_many_vehicles_as_fit_into_a_round_trip(headway, vehicles):
    plan = edited(in_blocks(), {"kind": "frequency", "line": "1", "minutes": headway})
    assert plan.inspect()["fleet"] == {"vehicles": vehicles, "most_at_once": vehicles}
    assert kpi(plan.run(deterministic=True), "late_starts") == 0


def test_blocks_go_on_through_a_period_with_another_frequency():
    period = {"kind": "frequency", "line": "1", "minutes": 5, "from": "08:20", "to": "08:40"}
    plan = edited(in_blocks(), period)
    assert plan.findings("warning") == []
    assert plan.inspect()["fleet"]["vehicles"] == 4
    assert kpi(plan.run(deterministic=True), "late_starts") == 0


def from_a_depot(blocks=("V0", "V1", "V2", "V3")):
    """Four vehicles come from C, and give a trip every five minutes."""
    plan = straight_line(A=100, B=900, C=500).set(network__double_lines=True)
    for number, block in enumerate(blocks):
        plan.trip(f"Depot{number}", "CA", EIGHT + 300 * number - 210, step=90, block=block)
    for number in range(24):
        at, block = EIGHT + 300 * number, blocks[number % 4]
        plan.trip(f"Out{number}", "AB", at, step=480, block=block)
        plan.trip(f"Back{number}", "BA", at + 600, step=480, block=block)
    return plan


def test_a_frequency_warns_of_depot_runs_that_lead_to_no_trip():
    """With trips at 08:00, 08:10 and 08:20, only the first three vehicles find one in time."""
    plan = edited(from_a_depot(), {"kind": "frequency", "line": "1", "minutes": 10})
    [finding] = plan.findings("warning")
    assert (finding.code, finding.file, finding.row) == ("edits.left_over", "edits.toml", 1)
    assert "leaves 1 block with nothing but" in finding.message
    assert '"Depot3"' in finding.message


def test_depot_runs_that_are_still_used_or_never_had_a_block_give_no_warning():
    more, fewer = ({"kind": "frequency", "line": "1", "minutes": each} for each in (4, 10))
    assert edited(from_a_depot(), more).findings("warning") == []
    assert edited(from_a_depot(blocks=[""] * 4), fewer).findings("warning") == []


@pytest.mark.parametrize(("later", "vehicles"), [(2, 2), (5, 3)])
def test_a_shift_beyond_the_layover_takes_another_vehicle(later, vehicles):
    shift = {"kind": "shift", "line": "1", "minutes": later, "to": "08:05"}
    plan = edited(in_blocks(), shift)
    assert plan.inspect()["fleet"]["vehicles"] == vehicles
    codes = [finding.code for finding in plan.findings("warning")]
    assert ("timetable.block_overlap" in codes) == (vehicles == 3)
    assert kpi(plan.run(deterministic=True), "completed") == 1
