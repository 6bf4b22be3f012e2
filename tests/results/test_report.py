"""report.html, in a real browser."""

import json
import re

import plotly.graph_objects as go
import pytest
from playwright.sync_api import expect

import simcore
from tests.building import EIGHT, straight_line

HOSTILE = "</script><img src=x onerror=alert(1)><b>%{x}"


@pytest.fixture(scope="module")
def report(city, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    simcore.run(city, replications=3, out=folder)
    return folder / "report.html"


def test_every_figure_is_valid_for_plotly(report):
    figures = json.loads(
        re.search(r'id="figures"[^>]*>(.*?)</script>', report.read_text("utf-8"))[1]
    )
    charts = [chart for direction in figures["directions"] for chart in direction.values()]
    assert len(charts) == 7 * 2 * 2
    for figure in [*figures["maps"].values(), *charts]:
        assert go.Figure(figure).data


def test_the_report_opens_offline_with_the_answer_and_its_charts(report, page):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report.as_uri())
    expect(page.locator("h1")).to_contain_text(re.compile(r"\d% on time \(±.*Line 4 loses", re.S))
    page.get_by_label("Colour by").select_option("delay_mean")
    expect(page.locator("#map .legendtext").first).to_contain_text("s")
    page.locator("#direction").select_option(index=0)
    for chart in ("#delay", "#time-distance"):
        expect(page.locator(chart)).to_contain_text("Airport")
    expect(page.locator("#time-distance")).to_contain_text("07:30")
    assert [url for url in requests if not url.startswith("data:")] == [report.as_uri()]


def test_names_stay_text(page, tmp_path):
    plan = (
        straight_line(A=100)
        .trip("T", "AB", line=HOSTILE)
        .trip("U", "AB", EIGHT + 600, line=HOSTILE)
    )
    plan.sheet.stop("B", 900 + 0j, HOSTILE)
    plan.run(replications=2, out=tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("h1")).to_contain_text(HOSTILE)
    for chart in ("#delay", "#time-distance"):
        expect(page.locator(chart)).to_contain_text(HOSTILE[:19])  # labels are cut short
    expect(page.locator("img")).to_have_count(0)
