"""Input that can be read, and is not what its author meant."""

from dataclasses import replace

import pytest

import simcore
from tests.building import EIGHT, Plan, straight_line


def codes(plan, severity="warning"):
    return [finding.code for finding in plan.findings(severity)]


@pytest.mark.parametrize("scale", [0.001, 0.01, 100, 1000])
def test_a_drawing_in_other_units_than_the_settings_state_is_reported(scale):
    plan = Plan().track(0, 1000 * scale).stops(A=100 * scale, B=900 * scale).trip("T", "AB")
    assert codes(plan.set(network__units="m")) == ["drawing.wrong_units"]


def test_naming_the_units_mends_it():
    plan = Plan().track(0, 1e6).stops(A=1e5, B=9e5).trip("T", "AB").set(network__units="mm")
    assert codes(plan, "error") == codes(plan) == []


@pytest.mark.parametrize(("start", "end"), [(0, 1000), (300, 500)])
def test_a_stroke_too_far_from_another_to_merge_is_reported_with_its_length_and_place(start, end):
    plan = straight_line().track(start + 0.004j, end + 0.004j, kmh=15).trip("T", "AB")
    warnings = plan.set(network__snap_distance=0.002).findings("warning")
    [finding] = [each for each in warnings if each.code == "track.overlap"]
    assert (finding.x, finding.y) == ((start + end) / 2, 0)
    assert f"for {end - start:,} m" in finding.message


def test_a_track_that_runs_above_another_is_no_overlap():
    plan = straight_line().track(300 + 200j, 300, 500, 500 - 200j, height=6).trip("T", "AB")
    assert codes(plan) == []


def test_a_file_that_is_used_under_another_name_is_said_to_be():
    plan = straight_line().trip("T", "AB").table("old", "stop,distribution,mean", "*,constant,90")
    assert "old.csv: read as the halting.csv." in map(str, plan.findings("info"))


def test_a_damaged_workbook_gets_advice():
    plan = straight_line().trip("T", "AB")
    plan.texts["halting.xlsx"] = b"PK\x03\x04"
    assert "save it again as .xlsx" in "".join(map(str, plan.findings()))


def test_a_running_time_between_stops_that_do_not_follow_each_other_is_reported():
    plan = straight_line(A=100, B=500, C=900).trip("T", "ABC")
    plan.table("running", "from_stop,to_stop,mean", "A,B,0.8", "A,C,0.8")
    assert [(f.code, f.row) for f in plan.findings("warning")] == [("running.unknown_interval", 3)]


def test_a_layer_that_the_drawing_lacks_is_reported():
    plan = straight_line().trip("T", "AB").set(network__layers={"TRACK_5O": 40, "track_50": 40})
    [finding] = plan.findings("warning")
    assert 'Did you mean "TRACK_50"?' in finding.message


def test_a_repeated_row_is_reported():
    plan = straight_line().trip("T", "AB", step=100)
    plan = replace(plan, rows=[*plan.rows, plan.rows[-1]])
    assert [(f.code, f.row) for f in plan.findings("warning")] == [("timetable.repeated_row", 4)]


def test_directions_that_share_their_stop_ids_are_pointed_out():
    plan = straight_line().trip("T", "AB")
    assert "timetable.shared_stop_ids" not in codes(plan, "info")
    assert "timetable.shared_stop_ids" in codes(plan.trip("U", "BA", EIGHT + 600), "info")


def test_a_line_chosen_on_the_command_line_is_blamed_there():
    [finding] = straight_line().trip("T", "AB").set(timetable__lines="9").findings()
    assert finding.file == "--set"


def test_all_bad_options_are_named_at_once():
    with pytest.raises(simcore.RailcastError, match=r"(?s)replications.*jobs.*precision"):
        straight_line().trip("T", "AB").run(replications=0, jobs=0, precision=3)


def test_a_table_that_lacks_one_column_to_be_recognised_is_reported():
    plan = straight_line().trip("T", "AB").table("new", "kurs,line,stop,arrival,departure")
    [finding] = plan.findings("warning")
    assert 'looks like a timetable.csv, but has no column "trip"' in finding.message


def test_a_warm_up_that_leaves_nothing_is_reported():
    plan = straight_line().trip("T", "AB", step=100)
    assert codes(plan.set(kpi__warm_up=100)) == []
    assert codes(plan.set(kpi__warm_up=101)) == ["settings.all_warm_up"]
