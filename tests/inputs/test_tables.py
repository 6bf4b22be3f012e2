"""Reading the tables and the settings."""

import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simcore
from simcore.findings import Findings
from simcore.scenario.scenario import draft_from_files
from tests.building import EIGHT, HALTING, VEHICLES, straight_line

HEADER = "trip,line,route,stop,arrival,departure"
CLEAN = f"{HEADER}\nŁ1,1,r,A,08:00:00,08:00:00\nŁ1,1,r,B,08:02:00,08:02:30\n"


def with_timetable(content):
    plan = straight_line()
    plan.texts["timetable.csv"] = content
    return plan


def places(plan, severity="error"):
    return [(finding.code, finding.file, finding.row) for finding in plan.findings(severity)]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", ";"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", ",,\n,,,,,\n\n"),
        "Winter timetable,,\n\n" + CLEAN.replace(HEADER, HEADER.title()),
        CLEAN.replace("08:00:00,", "8:00,").replace("08:02:00", "08.02"),
        CLEAN.replace("08:00:00,", ",").replace("08:02:00", "8:02 AM"),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(content):
    [trip] = with_timetable(content).load().day.timetable.trips
    assert (trip.name, trip.stops) == ("Ł1", ("A", "B"))
    assert (trip.arrivals - EIGHT).tolist() == [0, 120]
    assert (trip.departures - EIGHT).tolist() == [0, 150]


def test_a_guessed_code_page_is_never_silent():
    plan = with_timetable(CLEAN.encode("cp1250"))
    plan.sheet.stop("C", 500 + 0j, "Łąka")
    assert places(plan, "warning") == [("file.encoding", "timetable.csv", 2)]
    assert plan.load().day.timetable.trips[0].name == "Ł1"


def test_a_stray_byte_does_not_garble_the_rest():
    content = CLEAN.replace("Ł1", "Łódź").replace("\n", ",note\n").encode() + b",,,,,,"
    plan = with_timetable(content.replace(b"30,note", b"30,\xe9"))
    assert plan.load().day.timetable.trips[0].name == "Łódź"


def test_a_drawing_may_have_padded_lines():
    plan = straight_line().trip("T", "AB")
    plan.texts["network.dxf"] = plan.sheet.dxf().replace(b"\n", b"  \n")
    assert plan.inspect()["routes"] == [{"route": "AB", "metres": 800, "stops": 2}]


@pytest.mark.parametrize("after", ["24:01", "00:01"])
def test_a_trip_may_run_past_midnight(after):
    plan = with_timetable(f"{HEADER}\nT,1,r,A,23:59,23:59\nT,1,r,B,{after},{after}\n")
    assert plan.load().day.timetable.trips[0].arrivals.tolist() == [86_340, 86_460]


def test_decimal_commas_are_read():
    plan = (
        straight_line()
        .trip("T", "AB")
        .table("halting", "stop;distribution;mean", "*;constant;12,5")
    )
    assert plan.drive().arrival("T", "A") == EIGHT - 12.5


def test_every_problem_is_reported_at_once_with_its_file_and_row():
    rows = [
        "T1,1,r,A,08:00,08:00",
        "T1,1,r,B,8h05,08:05",
        "T2,1,r,A,08:10,08:10",
        "T2,1,r,B,08:09,08:09",
        "T3,1,r,A,08:20,08:19",
        "T3,2,r,X,08:25,08:25",
        ",1,r,A,08:30,08:30",
        "T4,1,r,A,08:30,08:30,surplus",
    ]
    plan = with_timetable("\n".join([HEADER, *rows]))
    plan.table(
        "halting",
        HALTING,
        "*,*,lognormel,20,5",
        "A,*,normal,-3,1",
        "B,*,normal,20",
        "Z,*,constant,9",
    )
    plan.table("vehicles", VEHICLES, "t,0,70,1,nan")
    plan.table("entry_delays", "line,probability,distribution,mean", "*,30,constant,5")
    plan.texts["scenario.toml"] = '[operation]\nhold = "never"\n\n[kpi]\nlaet = 60\n'
    assert places(plan) == [
        ("table.bad_value", "entry_delays.csv", 2),
        ("table.bad_value", "halting.csv", 2),
        ("table.bad_value", "halting.csv", 3),
        ("table.missing_value", "halting.csv", 4),
        ("table.unknown_stop", "halting.csv", 5),
        ("settings.bad_value", "scenario.toml", 2),
        ("settings.unknown_key", "scenario.toml", 5),
        ("table.bad_value", "timetable.csv", 3),
        ("timetable.time_order", "timetable.csv", 5),
        ("timetable.time_order", "timetable.csv", 6),
        ("timetable.trip_changes", "timetable.csv", 7),
        ("timetable.unknown_stop", "timetable.csv", 7),
        ("table.missing_value", "timetable.csv", 8),
        ("table.extra_cells", "timetable.csv", 9),
        ("table.bad_value", "vehicles.csv", 2),
        ("table.bad_value", "vehicles.csv", 2),
    ]


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("", "table.empty"),
        (HEADER, "timetable.empty"),
        (CLEAN.replace("stop", "halt"), "table.missing_column"),
        (CLEAN.replace("route", "line"), "table.doubled_column"),
        (CLEAN.replace("r,A", 'r,"A'), "table.unclosed_quote"),
    ],
)
def test_a_table_with_a_broken_shape_gets_one_error(content, code):
    assert [finding.code for finding in with_timetable(content).findings()] == [code]


def test_an_unknown_stop_gets_a_suggestion_with_its_name():
    plan = straight_line(A=100).trip("T", ["A", "1O44"])
    plan.sheet.stop("1044", 900 + 0j, "Teatr")
    plan.sheet.stop("1144", 500 + 0j, "Poczta")
    assert str(plan.findings()[0]) == (
        'timetable.csv, row 3: stop "1O44" is not in the drawing. Did you mean "1044" (Teatr)?'
    )


def test_a_trip_with_one_stop_is_left_out_with_a_warning():
    plan = straight_line().trip("T", "AB").trip("Stub", "A")
    assert places(plan, "warning") == [("timetable.single_stop", "timetable.csv", 4)]


def test_the_stop_map_joins_the_names_and_results_keep_the_timetables():
    plan = straight_line().trip("T", ["Teatr", "B"])
    plan.table("stop_map", "timetable_stop,network_stop", "Teatr,A")
    plan.table("halting", HALTING, "Teatr,*,constant,33")
    assert plan.drive().arrival("T", "Teatr") == EIGHT - 33


def test_settings_pick_lines_and_the_trips_that_start_in_a_half_open_window():
    plan = straight_line().set(timetable__lines=[1], timetable__from="08:00", timetable__to="8:10")
    for minute in (-1, 0, 9, 10):
        plan.trip(f"T{minute}", "AB", at=EIGHT + 60 * minute)
    trips = plan.trip("Other", "AB", line="2").load().day.timetable.trips
    assert [trip.name for trip in trips] == ["T0", "T9"]


@pytest.mark.parametrize(
    ("key", "suggestion"),
    [
        ("operation.hlod", "hold"),
        ("network.hold", "operation.hold"),
        ("opration.hold", "operation"),
    ],
)
def test_an_unknown_key_suggests_the_nearest_one(key, suggestion):
    plan = straight_line().trip("T", "AB")
    plan.settings[key] = "all"
    [finding] = plan.findings()
    assert (finding.file, finding.code) == ("--set", "settings.unknown_key")
    assert finding.message.endswith(f'Did you mean "{suggestion}"?')


def test_files_in_a_zip_are_recognised_by_content_and_the_rest_is_listed(tmp_path):
    plan = straight_line().trip("T", "AB").table("halting", HALTING, "*,*,constant,7")
    plan.texts["scenario.toml"] = "[kpi]\nlate = 77\n"
    with zipfile.ZipFile(tmp_path / "plan.zip", "w") as archive:
        for number, content in enumerate([*plan.files().values(), b"Dear colleague"]):
            archive.writestr(f"winter/file{number}.txt", content)
    scenario = simcore.load_scenario(tmp_path / "plan.zip")
    assert scenario.inputs.settings.kpi.late == 77
    assert simcore.run(scenario, deterministic=True).visits["arrival"][0] == EIGHT - 7
    assert [(f.code, f.file) for f in scenario.findings] == [
        *(("scenario.recognised", f"winter/file{number}.txt") for number in range(4)),
        ("scenario.unused_file", "winter/file4.txt"),
    ]


def whole_scenario():
    plan = straight_line().track(500, 900 + 90j).trip("T", "AB").trip("U", "BA", step=90)
    plan.sheet.switch("W", 500 + 0j)
    plan.table("halting", HALTING, "*,*,lognormal,20,7,8,90").table(
        "vehicles", VEHICLES, "t,30,70,1,1"
    )
    plan.table("routes", "route,switch,position", "AB,W,right")
    plan.texts["scenario.toml"] = "[operation]\nspeed_ratio = { mean = 1.0, sd = 0.1 }\n"
    return plan.files()


WHOLE = whole_scenario()


@settings(max_examples=150)
@given(
    st.sampled_from(sorted(WHOLE)),
    st.floats(0, 1),
    st.sampled_from([0, 1, 3, 40, 10**6]),
    st.sampled_from([b"", b"0", b"-", b'"', b",", b"\n", b"\xff", b"\x00", b"e99", b"nan", b"["]),
)
def test_a_damaged_file_gives_results_or_findings(name, where, cut, patch):
    start = int(where * len(WHOLE[name]))
    files = WHOLE | {name: WHOLE[name][:start] + patch + WHOLE[name][start + cut :]}
    draft = draft_from_files("damaged", files, {}, Findings())
    if draft.findings.has_errors:
        assert all(finding.file in files for finding in draft.findings)
    else:
        summary = simcore.run(draft.finish(), replications=1).summary
        assert summary["completed"] == summary["trips"]
