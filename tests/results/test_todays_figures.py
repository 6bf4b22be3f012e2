"""A KPI has one definition: each study's figures for today are those of the run that it names."""

from functools import cache

import pytest
from pytest import approx

import simcore
from simcore.edits.kinds import parse_edit
from simcore.experiments.options import RunOptions
from simcore.studies import advising, measuring_capacity, optimising
from simcore.studies.sweeping import sweep
from tests.building import HALTING, kpi
from tests.optimising.towns import trunk

SLOWER = {"kind": "speed_limit", "from_stop": "B", "to_stop": "C", "kmh": 30}
CLOSURE = {"kind": "closure", "from_stop": "B", "to_stop": "C", "from": "08:10", "minutes": 20}
OPTIONS = {"seed": 7, "replications": 3}


@cache
def today():
    plan = trunk((0, 10, "ABCD"), (1, 10, "ABCD"), hours=1, step=60)
    return plan.table("halting", HALTING, "*,*,lognormal,60,30,,").load()


def on_time(seed):
    share = kpi(simcore.run(today(), replications=3, seed=seed), "punctuality")
    assert 0 < share < 1
    return share


def test_a_comparison_and_a_sweep_have_the_run_of_their_seed(tmp_path):
    compared = simcore.compare(today(), today().with_edits([SLOWER]), **OPTIONS)
    edits = {30: parse_edit(SLOWER)}
    [point] = sweep(today(), edits, "kmh", RunOptions(**OPTIONS), tmp_path / "out", print)
    swept = point.changes["*", "punctuality"].base[0]
    assert (kpi(compared.base, "punctuality"), swept) == approx((on_time(7), on_time(7)))


@pytest.mark.parametrize(("edits", "words"), [([], "."), ([CLOSURE], ", without the disruptions.")])
def test_capacity_has_the_run_of_its_seed_without_disruptions(edits, words):
    result = simcore.measure_capacity(today().with_edits(edits), **OPTIONS)
    assert result.headroom["punctuality"][0] == approx(on_time(7), abs=1e-4)
    assert f"seed 7 and 3 replications{words}" in measuring_capacity.report_of(result).today


def test_an_optimisation_has_the_run_of_the_next_seed_and_says_so(tmp_path):
    result = simcore.optimise(today(), should_stop=lambda: True, out=tmp_path, **OPTIONS)
    report = optimising.report_of(result)
    shown = report.choices[0]["figures"][report.kpis.index("punctuality")]["value"]
    assert shown == f"{on_time(8):.1%}" != f"{on_time(7):.1%}"
    assert kpi(result.comparison.base, "punctuality") == on_time(8)
    assert "seed 8 and 3 replications." in (tmp_path / "report.html").read_text("utf-8")


def test_advice_has_the_run_of_the_next_seed_and_says_so():
    result = simcore.advise(today(), **OPTIONS)
    assert kpi(result.comparison.base, "punctuality") == on_time(8)
    assert "seed 8 and 3 replications." in advising.report_of(result, today()).basis
