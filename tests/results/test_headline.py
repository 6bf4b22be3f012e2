"""What the headline says of the least punctual line."""

import polars as pl
import pytest

from simcore.results.headline import KpiLookup, is_least_punctual, is_mostly_early, level_with
from simcore.results.templating import render_macro


def lines(*shares, half_width):
    """Lines 1, 2 and so on."""
    rows = [
        (str(line), "*", "punctuality", share, share + half_width)
        for line, share in enumerate(shares, 1)
    ]
    return KpiLookup(pl.DataFrame(rows, ["line", "stop", "kpi", "mean", "ci_high"], orient="row"))


@pytest.mark.parametrize(
    ("shares", "said"),
    [
        ((0.60, 0.63), ""),  # the difference has an interval of 0.02 * sqrt(2)
        ((0.60, 0.625, 0.63), "Line 2 does no better, within chance."),
        ((0.60, 0.61, 0.7, 0.62), "Lines 2 and 4 do no better, within chance."),
        ((0.60, *[0.61] * 5), "5 other lines do no better, within chance."),
    ],
)
def test_lines_that_only_chance_sets_apart_are_named(shares, said):
    kpis = lines(*shares, half_width=0.02)
    assert is_least_punctual("1", kpis)
    assert level_with("1", kpis) == said


def test_a_line_that_is_mostly_early_is_told_from_one_that_is_late():
    shares = {"1": (0.136, 0.047), "2": (0.04, 0.12), "3": (0.005, 0.0)}
    rows = [
        (line, "*", kpi, share, share)
        for line, both in shares.items()
        for kpi, share in zip(("early", "late"), both, strict=True)
    ]
    kpis = KpiLookup(pl.DataFrame(rows, ["line", "stop", "kpi", "mean", "ci_high"], orient="row"))
    assert [line for line in shares if is_mostly_early(kpis, line)] == ["1"]


def test_a_tile_with_no_figure_says_why():
    kpis = lines(0.6, half_width=0.02)
    assert "cannot be worked out" in render_macro("kpi_tiles", kpis, ["speed_kmh"])
    kpis = KpiLookup.of_network({"speed_kmh": (18.0, None)})
    assert "cannot be worked out" not in render_macro("kpi_tiles", kpis, ["speed_kmh"])
