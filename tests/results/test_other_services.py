"""Comparisons of sides that run different services, and of several variants."""

import json
import math

import polars as pl
import pytest
from pytest import approx

import simcore
from simcore.atlas.outline import Outline
from simcore.charts.design_changes import design_changes
from simcore.experiments import kept
from simcore.results.changes import Changes
from simcore.results.headline import KpiLookup
from simcore.results.trust.verdict import Trust
from simcore.results.variants_report import Variant, Variants
from tests.building import (
    EIGHT,
    HALTING,
    V50,
    Plan,
    full_ring,
    kinematic_time,
    straight_line,
    with_passing_loop,
)
from tests.commands import railcast
from tests.design.designs import both_ways, edit

HALT = 20


def line(stops="ABC", names="T"):
    plan = straight_line(3000, A=100, B=900, C=1700, D=2500)
    for number in range(3):
        plan.trip(f"{names}{number}", stops, at=EIGHT + 600 * number)
    return plan


def compared(base, variant):
    return simcore.compare(base.load(), variant.load(), deterministic=True).summary


def test_dropping_the_late_line_raises_punctuality_and_is_not_better():
    def network():
        plan = Plan().track(0, 1000).track(50j, 1000 + 50j)
        return plan.stops(A=100, B=900, P=100 + 50j, Q=900 + 50j).trip("T", "AB", step=70)

    base = network().trip("Late", "PQ", step=10, line="2").set(kpi__late=30)
    summary = compared(base, network().set(kpi__late=30))
    assert summary["answer"] == (
        "The variant drops 2 stops and line 2. Where both run, there is no clear change."
    )
    assert summary["verdicts"]["punctuality"] == "higher"
    assert "better" not in summary["verdicts"].values()
    service = summary["service"]
    [gone] = service["lines"]
    assert (gone["line"], gone["change"], gone["kpis"]["punctuality"][0]) == ("2", "removed", 0.5)
    delays = {each["stop"]: each["kpis"]["delay_mean"][0] for each in service["stops"]}
    assert delays == approx({"P": 0, "Q": kinematic_time(800) - 10}, abs=0.01)
    totals = {"lines": 2, "stops": 4, "trips": 2, "calls": 4, "trip_km": 1.6, "most_at_once": 2}
    assert service["base"] == totals | {"track_km": 2}
    assert service["variant"] == {key: n / 2 for key, n in totals.items()} | {"track_km": 2}


@pytest.mark.parametrize("names", ["T", "Renamed"])
def test_a_removed_stop_saves_its_halt_and_its_braking_and_starting(names):
    summary = compared(line(), line("AC", names))
    assert summary["answer"] == "The variant is better where both run. It drops the stop B."
    [way] = summary["service"]["ways"]
    assert (way["trips"], way["base"]["metres"], way["variant"]["metres"]) == (3, 1600, 1600)
    saved = HALT + V50 / 2 + V50 / 2.4
    assert way["simulated"]["difference"][0] == approx(-saved, abs=0.01)


def test_a_shorter_way_is_better_though_it_is_slower_and_no_less_late():
    rise, bulge = 1000j * (1 - math.cos(math.pi / 6)), math.tan(math.pi / 24)
    bend = 0, 500 + rise, 1000 + 2 * rise, 1500 + rise, 2000  # four arcs of 30°, of radius 1,000 m
    longer = 4 * 1000 * math.pi / 6 - 2000
    base = Plan().track(-300, *bend, 2300, bulges=[0, bulge, -bulge, -bulge, bulge])
    variant = Plan().track(-300, 2300)
    for plan, metres in ((base, 2400 + longer), (variant, 2400)):
        plan.stops(A=-200, B=2200).trip("T", "AB", step=round(kinematic_time(metres)))
    summary = compared(base, variant)
    [changed] = summary["service"]["ways"]
    assert changed["base"]["metres"] - changed["variant"]["metres"] == approx(longer, abs=0.2)
    assert changed["simulated"]["difference"][0] == approx(-longer / V50, abs=0.02)
    assert summary["verdicts"]["speed_kmh"] == "lower"
    assert summary["verdicts"]["delay_mean"] == "no clear change"
    assert summary["answer"] == "The variant is better."


def test_an_extension_is_timed_whole_and_judged_on_the_part_that_both_run():
    summary = compared(line(), line("ABCD"))
    whole, shared = summary["service"]["ways"]
    assert (whole["is_alike"], whole["variant"]["to_stop"]) == (False, "D")
    assert whole["simulated"]["difference"][0] == approx(HALT + kinematic_time(800), abs=0.01)
    assert (shared["variant"]["to_stop"], shared["simulated"]["difference"][0]) == ("C", approx(0))
    assert "changed_trip_time" not in summary["verdicts"]
    assert summary["answer"].startswith("The variant adds the stop D. Where both run, there is no")


def test_a_line_that_leaves_a_stop_to_others_is_said_to():
    base, variant = (line(stops).trip("U", "ABC", EIGHT + 300, line="2") for stops in ("ABC", "AC"))
    assert "It takes line 1 off 1 stop." in compared(base, variant)["answer"]


def test_a_shorter_plan_is_named_where_one_replication_can_tell_nothing():
    def planned(seconds):
        plan = straight_line().trip("T", "AB", step=seconds)
        return plan.table("halting", HALTING, "*,*,normal,20,3,,").load()

    answer = simcore.compare(planned(90), planned(80), replications=1).summary["answer"]
    assert answer == "The variant plans 1 trip to take 10 s less. The runs show no clear change."


@pytest.mark.parametrize(("calls", "count"), [("1,050", 1), ("2,000", 2)])
def test_a_doubt_of_both_sides_is_told_once_if_its_figures_are_close(calls, count):
    def doubted(amount):
        return Trust((simcore.Finding("warning", "trust.cut", f"{amount} calls are cut."),))

    assert len(Trust.of_comparison(doubted("1,000"), doubted(calls)).reasons) == count


def test_the_map_marks_only_the_track_and_the_stops_that_differ():
    base = line()
    variant = with_passing_loop(line("ACD"), 1000, 1400, aside=10j)
    outlines = (Outline.of(plan.load()) for plan in (base, variant))
    layers = {layer["name"]: layer for layer in design_changes(*outlines)}
    assert list(layers) == ["New track", "New stops (1)", "Removed stops (1)"]
    [loop] = layers["New track"]["lines"]
    assert [x for x, _ in loop] == approx([1008, 1040, 1360, 1392])  # from where it is 2 m aside
    assert layers["Removed stops (1)"]["points"] == [(900, 0)]


def test_more_trips_with_the_planned_times_of_old_ones_are_no_changed_trips():
    def day():
        return straight_line().trip("Peak", "AB", step=200).trip("Later", "AB", EIGHT + 3600, 100)

    summary = compared(day(), day().trip("Added", "AB", EIGHT + 1200, 100))
    assert (summary["service"]["ways"], summary["service"]["variant"]["trips"]) == ([], 3)


def test_several_variants_share_one_run_of_the_base(tmp_path, monkeypatch, page):
    def folder(name, seconds=None):
        plan = line().table("halting", HALTING, "*,*,normal,20,3,,")
        if seconds:
            plan.texts["edits.toml"] = f'[[edit]]\nkind = "halting"\nvalue = {seconds}'
        return plan.write(tmp_path / name)

    simulated, replicate = [], kept.replicate
    monkeypatch.setattr(
        kept, "replicate", lambda *args, **how: simulated.append(args[2]) or replicate(*args, **how)
    )
    base, slow, quick = folder("base"), folder("slow", 6), folder("quick", -9)
    ring, out = full_ring().write(tmp_path / "ring"), tmp_path / "out"
    done = railcast("compare", base, slow, ring, quick, "--replications", 3, "--out", out)
    assert sorted(simulated) == [1, 2, 3]
    assert (done.exit_code, done.stderr.count("Deadlock")) == (0, 1)
    assert done.stdout.startswith("Best by mean delay: quick.")
    listed = json.loads((out / "summary.json").read_text())["variants"]
    answers = ["The variant is worse.", None, "The variant is better."]
    assert [each.get("answer") for each in listed] == answers

    alone = railcast("compare", base, quick, "--replications", 3, "--out", tmp_path / "alone")
    assert alone.stdout.startswith("What changed: Halts take 9 s less.")
    among, own = (
        pl.read_csv(f / "differences.csv") for f in (out / "variant-3", tmp_path / "alone")
    )
    assert among.equals(own)
    page.goto((out / "report.html").as_uri())
    page.locator("#variants").get_by_role("link", name="slow").click()
    assert "The variant is worse." in page.locator("h1").inner_text()


def delayed(name, difference, half_width=0.1, reasons=()):
    means = 50, 50 + difference, difference
    sides = (KpiLookup.of_network({"delay_mean": (mean, half_width)}) for mean in means)
    return Variant(name, Changes(*sides), Trust(tuple(reasons)))


JAM = simcore.Finding("error", "trust.jam", "it jams.")


@pytest.mark.parametrize(
    ("variants", "answer"),
    [
        ([("a", -5), ("b", -9)], "Best by mean delay: b."),
        ([("a", -5, 3), ("b", -9, 3)], "Best by mean delay, with no clear lead: b; a."),  # 3√2 > 4
        ([("a", -8.5), ("b", -9)], "Best by mean delay, with no clear lead: b; a."),
        ([("a", 5), ("b", -9, 10)], "No variant is clearly better than the base in mean delay."),
        ([("a", -5), ("b", -9, 0.1, [JAM])], "Best by mean delay: a."),
    ],
)
def test_the_best_variant_beats_the_base_and_the_others_by_more_than_chance(variants, answer):
    assert Variants([delayed(*each) for each in variants]).answer == answer


def test_variants_that_share_different_trips_with_the_base_say_why_its_figure_differs():
    def variant(name, base):
        means = base, base - 5, -5
        return Variant(
            name, Changes(*(KpiLookup.of_network({"delay_mean": (m, 0)}) for m in means))
        )

    alike, unlike = (Variants([variant("a", 50), variant("b", base)]) for base in (50, 60))
    assert [each.table("delay_mean").has_other_bases for each in (alike, unlike)] == [False, True]


def test_a_name_that_ends_in_a_full_stop_gets_no_second():
    plan = both_ways()
    plan.sheet.stop("X", complex(1100), name="Mill St.")
    base = plan.trip("e", "AXD", EIGHT + 600, 90).load()
    variant = base.with_edits([edit("remove_stop", stop="X")])
    answer = simcore.compare(base, variant, deterministic=True).summary["answer"]
    assert "drops the stop Mill St." in answer
    assert ".." not in answer


def with_a_depot_run(stops, trips=10):
    plan = straight_line(3000, A=100, B=900, C=1700).trip("Depot", "ABC", EIGHT - 600, step=200)
    for number in range(trips):
        plan.trip(f"T{number}", stops, EIGHT + 600 * number, step=200)
    return plan


def test_a_line_has_left_a_stop_though_its_depot_run_still_calls():
    summary = compared(with_a_depot_run("ABC"), with_a_depot_run("AC"))
    assert "takes line 1 off 1 stop" in summary["answer"]
    assert summary["service"]["taken_off"] == {"1": ["B"]}


@pytest.mark.parametrize(("stops", "trips"), [("ABC", 1), ("AC", 80)])
def test_far_fewer_or_more_trips_take_no_line_off_a_stop(stops, trips):
    service = compared(with_a_depot_run(stops), with_a_depot_run(stops, trips))["service"]
    assert (service["taken_off"], service["brought_to"]) == ({}, {})


def test_what_changed_names_places_by_stops_and_both_platforms_once():
    plan = both_ways()
    for stop, point in (("X", 1100), ("Y", 1100 + 4j)):
        plan.sheet.stop(stop, complex(point), name="Mill")
    base = plan.trip("e", "AXD", EIGHT + 600, 90).trip("w", "dYa", EIGHT + 600, 90).load()
    edits = [edit("remove_stop", stop=stop) for stop in "XY"]
    variant = base.with_edits([*edits, edit("add_signal", at=550)])
    assert simcore.compare(base, variant, deterministic=True).summary["service"]["edits"] == [
        "Stop Mill (2 platforms) is removed",
        "New signal near B",
    ]
