"""The data quality report, and the network as it is written out."""

import re
from pathlib import Path

import pytest
from pytest import approx

from simcore.results.geojson import network_geojson
from simcore.results.network_dxf import network_dxf
from simcore.results.quality import KINDS
from simcore.studies.inspection import describe
from tests.building import QUARTER_TURN, Plan, drive, kinematic_time, straight_line
from tests.maps import Feed, Map, city_of, degrees, draft_of, said

ROOT = Path(__file__).parents[2]


def test_every_finding_has_its_place_in_the_report():
    given = re.compile(r'(?:error|warning|info|reject|report)\(\s*"([a-z_]+\.[a-z_]+)",')
    sources = [
        file.read_text() for file in (ROOT / "simcore").rglob("*.py") if file.stem != "quality"
    ]
    codes = {code for source in sources for code in given.findall(source)}
    assert len(codes) > 60
    assert codes - KINDS.keys() == set()
    everything = "".join(sources) + "".join(
        f.read_text() for f in (ROOT / "platform").rglob("*.py")
    )
    assert [code for code in KINDS if f'"{code}"' not in everything] == []


@pytest.mark.parametrize(("seconds", "is_reported"), [(65, True), (71, False), (60, False)])
def test_a_running_time_that_no_vehicle_can_make_is_reported(seconds, is_reported):
    """Times in whole minutes are rounded, so those may fall short by up to one."""
    found = said(straight_line().trip("T", "AB", step=seconds).draft(), "timetable.too_fast")
    expected = f"has 65 s for the 800 m from A to B, and needs {kinematic_time(800):.0f} s"
    assert [(f.row, expected in f.message) for f in found] == [(3, True)] * is_reported


def test_rounding_does_not_excuse_a_whole_trip():
    plan = straight_line(5000, **{name: 100 + 1000 * i for i, name in enumerate("ABCDE")})
    [found] = said(plan.trip("T", "ABCDE", step=60).draft(), "timetable.too_fast")
    assert (
        f"240 s for the 4,000 m from A to E, and needs {4 * kinematic_time(1000):.0f} s"
        in found.message
    )


def test_the_report_sorts_findings_by_what_was_done():
    feed = Feed(A=100, B=900, X=5000).trip("T", "ABX", block="b").trip("U", "BA", 28_900, block="b")
    report = describe(city_of(Map().way(0, 497).way(503, 1000), feed))
    sections = {each["treatment"]: each for each in report["quality"]}
    assert list(sections) == ["implausible", "left out", "assumed", "repaired"]
    assert sections["implausible"]["codes"] == {"timetable.block_overlap": 1}
    assert sections["repaired"]["criteria"] == {"semantic completeness": 1}
    assert "timetable.trip_cut" in sections["left out"]["codes"]
    assert sum(sum(each["codes"].values()) for each in sections.values()) == len(report["findings"])


def test_the_written_drawing_reads_back_as_the_same_network():
    plan = (
        Plan()
        .track(0, 500, 525 + 25j, 525 + 500j, bulges=[0, QUARTER_TURN])
        .track(500, 900, kmh=35)
    )
    plan.track(300 - 99j, 300 + 99j, height=6).stops(2, A=100, B=525 + 400j).trip("T", "AB")
    draft = plan.draft()
    again = draft_of(plan.files() | {"network.dxf": network_dxf(draft.day, draft.inputs)})
    for key in ("track_km", "switches", "flyovers", "stops"):
        assert describe(again)[key] == approx(describe(draft)[key])
    arrivals = [drive(each.finish()).visits["arrival"].to_list() for each in (draft, again)]
    assert arrivals[1] == approx(arrivals[0], abs=0.01)


def test_a_map_is_written_with_its_speeds_directions_and_degrees():
    track = Map().way(0, 1000, oneway="-1", maxspeed="42").way(4j, 1000 + 4j, oneway="yes")
    feed = Feed(A=100, B=900).trip("T", "BA")
    draft = city_of(track, feed)
    features = network_geojson(draft.day, draft.inputs, draft.findings)["features"]
    [slow] = [each for each in features if each["properties"].get("kmh") == 42]
    assert slow["geometry"]["coordinates"] == [list(degrees(1000)), list(degrees(0))]
    files = {"a.dxf": network_dxf(draft.day, draft.inputs), "feed.zip": feed.zip()}
    again = draft_of(files, operation__assume="plain")
    visits = drive(again.finish()).visits
    assert visits["arrival"][1] - visits["departure"][0] == approx(
        kinematic_time(800, 42 / 3.6), abs=0.02
    )
    assert sorted(again.network.track.is_open) == [False, False, True, True]
