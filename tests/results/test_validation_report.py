"""A calibration's report stays short, however large the network."""

from playwright.sync_api import expect

from simcore.charts.figure import axis, figure
from simcore.findings import Finding
from simcore.results.validation_report import ValidationReport


def test_the_worst_few_are_shown_and_printed_and_the_rest_are_a_click_away(page, tmp_path):
    row = {"count": 40, "observed_mean": 100, "error_before": 0.5, "p_value": 0.001, "remark": ""}
    row |= {"test": "fails", "chart": figure([], xaxis=axis(), yaxis=axis())}
    rows = [
        row | {"title": f"Interval {n}", "simulated_mean": 140 - n, "error": (40 - n) / 100}
        for n in range(40)
    ]
    findings = [Finding("warning", "calibration.off", f"flag {n}.") for n in range(10)]
    findings += [Finding("info", "calibration.places", f"place {n}.") for n in range(8)]
    report = ValidationReport("Town", "It is close: by 1 s.", "", [], row["chart"], rows, [])
    (tmp_path / "report.html").write_bytes(report.render(findings))
    page.goto((tmp_path / "report.html").as_uri())
    intervals, flags = (
        page.locator("#intervals tbody th:visible"),
        page.locator("#flagged li:visible"),
    )
    places, worst = page.locator(".finding-group li:visible"), [f"Interval {n}" for n in range(5)]
    expect(intervals).to_have_text(worst)
    expect(flags).to_have_count(3)
    expect(places).to_have_count(0)

    for fold in ("All 40 intervals", "7 more", "Stops that hold more trams"):
        page.get_by_text(fold).first.click()
    expect(flags).to_have_count(10)
    expect(places).to_have_count(8)
    page.get_by_role("link", name="Interval 39").click()
    expect(page.locator("#one p:visible")).to_contain_text("off by +1.0%")

    page.emulate_media(media="print")
    expect(intervals).to_have_text(worst)
    expect(flags).to_have_count(3)
    expect(places).to_contain_text(["place 0.", "place 1.", "The first 2 are printed."])
    expect(places).to_have_count(3)
