"""report.html, in a real browser."""

import re

import pytest
from playwright.sync_api import expect

import simcore
from tests.building import EIGHT, straight_line
from tests.map_views import DRAWING, ask
from tests.pictures import figures_in, is_drawable, saved_picture

HOSTILE = "</script><img src=x onerror=alert(1)><b>%{x}"


@pytest.fixture(scope="module")
def report(city, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    simcore.run(city, replications=3, out=folder)
    return folder / "report.html"


def test_every_figure_is_valid_for_plotly(report):
    figures = figures_in(report)
    charts = [chart for direction in figures["directions"] for chart in direction.values()]
    assert len(charts) == 7 * 2 * 2
    for figure in [*figures["maps"].values(), *charts]:
        assert is_drawable(figure)


def test_the_report_opens_offline_with_the_answer_and_its_charts(report, page):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report.as_uri())
    expect(page.locator("h1")).to_contain_text(
        re.compile(r"\d% on time \(±.*Line 4 .*It loses", re.S)
    )
    page.get_by_label("Colour by").select_option("delay_mean")
    expect(page.locator("#map .map-legend button").first).to_contain_text("s")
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


A4_WIDTH = 688  # pixels, within the margins
_ON_PAPER = """() => ({
  ink: getComputedStyle(document.body).color,
  charts: [...document.querySelectorAll(".on-paper text")].map((each) => each.style.fill),
  copies: document.querySelectorAll(".on-paper").length,
  shown: [...document.querySelectorAll(".chart")].filter((each) => each.checkVisibility()).length,
  right: Math.max(...[...document.querySelectorAll("table, .on-paper .main-svg, canvas.on-paper")]
    .map((each) => each.getBoundingClientRect().right)),
  rows: [...document.querySelectorAll("tr")].map((each) => getComputedStyle(each).display),
})"""


@pytest.mark.parametrize("kind", ["run", "comparison"])
def test_a_report_prints_dark_on_white_within_a4(kind, report, city, page, tmp_path):
    if kind == "comparison":
        simcore.compare(city, city, replications=2, out=tmp_path)
        report = tmp_path / "report.html"
    page.emulate_media(color_scheme="dark")
    page.goto(report.as_uri())
    expect(page.locator(DRAWING)).to_have_count(0)
    charts = page.locator(".chart").count()
    size = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", page.pdf(prefer_css_page_size=True))
    assert [float(each) / 72 * 25.4 for each in size.groups()] == pytest.approx([210, 297], abs=1)
    expect(page.locator(".on-paper")).to_have_count(0)

    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_WIDTH, "height": 1000})
    paper = page.evaluate(_ON_PAPER)
    assert (paper["copies"], paper["shown"]) == (charts, 0)
    assert {paper["ink"], *paper["charts"]} == {"rgb(28, 36, 48)"}
    assert paper["right"] <= A4_WIDTH
    assert set(paper["rows"]) == {"table-row"}


def test_the_headlines_stretch_leads_to_its_line_which_a_saved_chart_names(report, page):
    page.goto(report.as_uri())
    page.locator("#direction").select_option(index=0)
    page.locator("h1 a").click()
    expect(page.locator("#along h2")).to_contain_text("Delay along line 4: ")
    expect(page.locator("h1")).to_contain_text("is the least punctual, with")
    expect(page.locator("#other-way h3")).to_contain_text("Delay along line 4: ")
    assert page.inner_text("#other-way h3") != page.inner_text("#along h2")
    name, title, _ = saved_picture(page, page.locator("#delay"))
    assert re.fullmatch(r"[\w-]+-line-4-[\w-]+-delay-at-each-stop\.png", name)
    assert title.startswith("<b>Delay at each stop</b><br>")


def test_a_column_sorts_by_value_whatever_its_units_and_signs(report, page):
    shown = ["1.5\u00a0h", "–", "−3\u00a0s", "2\u00a0min <small>±9</small>", "1,000\u00a0s", "80 s"]
    rows = "".join(f"<tr><th>{n}</th><td>{cell}</td></tr>" for n, cell in enumerate(shown))
    page.goto(report.as_uri())
    page.evaluate(
        """(table) => {
          document.querySelector("main").innerHTML = table;
          document.dispatchEvent(new Event("htmx:load"));
        }""",
        f"<table><thead><tr><th>Line</th><th>Lost</th></tr></thead><tbody>{rows}</tbody></table>",
    )
    for order in ("253401", "043521", "012345"):
        page.locator("thead th").last.press("Space")
        expect(page.locator("tbody th")).to_have_text(list(order))


def test_a_map_on_paper_names_its_worst_stop(page, tmp_path):
    straight_line().trip("T", "AB", step=30).run(out=tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    page.get_by_label("Colour by").select_option("delay_mean")
    written = """() => {
      const [words, write] = [[], CanvasRenderingContext2D.prototype.fillText];
      CanvasRenderingContext2D.prototype.fillText = function (...given) {
        words.push(given[0]);
        write.apply(this, given);
      };
      dispatchEvent(new Event("beforeprint"));
      return words;
    }"""
    assert ask(page, written)[0] == "B 40\u00a0s"  # of 70.33
    expect(page.locator("#map + canvas.on-paper")).to_have_count(1)
