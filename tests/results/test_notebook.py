"""Scenarios and results in a notebook, and a run's charts as Plotly figures."""

import base64
import html
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from plotly.graph_objects import Figure
from pytest import approx

import simcore
from simcore.charts.plan_view import lines, plan_view
from simcore.charts.still_map import still_map
from simcore.notebook.run_charts import CHARTS, PASSENGER_CHARTS
from tests.building import EIGHT, HALTING, kinematic_time, straight_line, with_passing_loop
from tests.jams import crowded_stop
from tests.lights import two_lights
from tests.streets import HOSTILE, full_square, high_street, loaded

RUN = kinematic_time(800)  # s from stop to stop, where the timetable allows 60


def shuttle(line="4"):
    """Six trips, ten minutes apart, which halt for 20 s at each stop."""
    plan = straight_line(2000, A=100, B=900, C=1700)
    for number in range(6):
        plan.trip(f"T{number}", "ABC", at=EIGHT + 600 * number, step=60, line=line)
    return plan.table("halting", HALTING, "*,*,constant,0,,,", "B,*,constant,20,,,")


@pytest.fixture(scope="module")
def result():
    return simcore.run(shuttle().load())


def words(thing):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", thing._repr_html_())).split())


def maps(thing):
    found = re.findall(r'alt="Map[^>]*base64,([^"]*)"', thing._repr_html_())
    return [ElementTree.fromstring(base64.b64decode(each)) for each in found]


def test_a_scenario_shows_its_size_and_a_map_with_its_stops():
    scenario = shuttle().load()
    assert "6 trips on 1 line, from 08:00 to 08:52." in words(scenario)
    assert "Track 2.0 km Stops served 3" in words(scenario)
    [drawn] = maps(scenario)
    a, b, c = sorted(float(mark.get("cx")) for mark in drawn.findall(".//{*}circle"))
    assert b - a == approx(c - b, abs=0.2)
    assert 0 < a < b < c < float(drawn.get("width"))


def test_a_result_opens_with_its_answer_and_its_trust(result):
    assert re.match(r"Railcast run · \S+ 100.0% on time\. Line 4 loses the most", words(result))
    assert "This result is sound." in words(result)
    assert len(maps(result)) == 1


def test_an_unsound_result_opens_with_the_cause_and_its_charts_say_so():
    jam = simcore.run(crowded_stop().load())
    assert re.match(r"Railcast run · \S+ This result is unsound: the trams jam\.", words(jam))
    assert "% on time" not in words(jam)
    assert "Where it fails" in words(jam)
    assert "unsound" in jam.chart("profile").layout.title.subtitle.text


def test_roads_alone_show_their_own_figures_and_have_one_chart():
    scenario = loaded(high_street())
    assert "Roads alone, from 07:00 to 08:00. Road sections 2" in words(scenario)
    roads = simcore.run(scenario, replications=2)
    assert "A journey by road takes" in words(roads)
    assert len(maps(scenario)) == len(maps(roads)) == 1
    assert any("veh/h" in trace.name for trace in roads.chart("roads", kpi="flow").data)
    with pytest.raises(simcore.RailcastError, match='only chart is "roads"'):
        roads.chart("map")
    assert "the roads lock up" in words(simcore.run(loaded(full_square()), replications=1))


def test_a_comparison_and_advice_open_with_their_answers():
    base, variant = shuttle(), shuttle().table("halting", HALTING, "*,*,constant,0,,,")
    shown = words(simcore.compare(base.load(), variant.load()))
    assert "The variant is better." in shown
    assert "−13.3 s" in shown  # 20 s less at two of three stops
    assert "Trips take" in words(simcore.advise(base.load()))


def test_names_stay_text_and_nothing_is_fetched_or_run():
    plan = shuttle(line=HOSTILE)
    run = simcore.run(plan.load())
    for thing in (plan.load(), run):
        assert HOSTILE in words(thing)
        assert not re.search(r'<script|<style|<svg|<img src=x|src="(?!data:)', thing._repr_html_())
    assert "<img" not in run.chart("profile").layout.title.text


@pytest.mark.parametrize(
    "name", sorted({*CHARTS} - {"roads", "lights", "occupation", *PASSENGER_CHARTS})
)
def test_each_chart_is_a_titled_plotly_figure(result, name):
    figure = result.chart(name, stop="B" if name == "by_hour" else None)
    assert isinstance(figure, Figure)
    assert figure.data
    assert figure.layout.title.text


def test_the_charts_hold_the_runs_times(result):
    late = [0, RUN + 20 - 60, 2 * RUN + 20 - 120]
    assert result.chart("profile", line=4).data[2].y == approx(late, abs=0.1)
    diagram = result.chart("time_distance").data[-1]
    assert diagram.x[0].endswith("T08:00:00")
    assert f"<b>Trip T0</b><br>B<br>Delay {round(late[1])} s" in diagram.text
    bars = {bar.name: bar.x[0] for bar in result.chart("lost_time").data}
    assert (bars["Running"], bars["Halting"], bars["Timetable"]) == approx((RUN, 20, 60), abs=0.1)
    headways = result.chart("headways", stop="B").data[0]
    assert dict(zip(headways.x, headways.y, strict=True))[10] == 100
    assert max(result.chart("speed", trip="T3").data[1].y) == 50


def test_lights_have_a_mark_each():
    assert len(two_lights().trip("T", "ABC").run().chart("lights").data[1].x) == 2


def test_a_vehicle_on_another_track_is_marked_in_the_occupation_chart():
    plan = straight_line(2000, A=100, P=1000, Q=1000 + 4j, B=1900)
    with_passing_loop(plan, 800, 1200).table("tracks", "line,stop,alternative", "*,P,Q")
    plan.table("halting", HALTING, "P,*,constant,300").set(dispatch__policy="priority")
    figure = plan.trip("1", "APB").trip("2", "APB", at=EIGHT + 60).run().chart("occupation")
    assert figure.layout.yaxis.ticktext == ("P", "Q")
    assert len(figure.data[-1].x) == 1


def test_a_map_of_very_many_streets_stays_small():
    corners = np.random.default_rng(1).uniform(0, 20_000, (40_000, 2))
    streets = [[(x, y), (x + 100, y)] for x, y in corners.tolist()]
    drawn = still_map(plan_view([lines(streets, "#888", 1)]))
    assert 1_000 < drawn.svg.count("M") <= 15_000


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("profil", {}, 'Did you mean "profile"? Choose from "map", "lost_time"'),
        ("profile", {"line": "9"}, 'there is no line "9". Choose from "4".'),
        ("profile", {"direction": 2}, 'Choose from "1" for A → C (6 trips).'),
        ("profile", {"kpi": "prdm"}, 'Choose from "delay_mean", "punctuality".'),
        ("profile", {"stop": "B"}, "takes no stop. It takes line, direction, kpi."),
        ("by_hour", {}, 'needs a stop. Choose from "A", "B", "C".'),
        ("speed", {"trip": "X"}, 'Choose from "T0", "T1"'),
        ("roads", {}, "has no roads"),
        ("lights", {}, "no traffic lights"),
        ("occupation", {}, "no station"),
    ],
)
def test_a_chart_that_cannot_be_drawn_says_what_can(result, name, options, message):
    with pytest.raises(simcore.RailcastError, match=re.escape(message)):
        result.chart(name, **options)
