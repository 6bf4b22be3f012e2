"""What each traffic light costs, and their ranking."""

import json

import polars as pl
import pytest
from pytest import approx

from tests.building import EIGHT, V50, kinematic_time, straight_line
from tests.commands import railcast
from tests.layouts import terminal_loop, turning
from tests.lights import BRAKING, LONG, SHORT, STARTING, TO_THE_LIGHT, two_lights

CYCLE = 90


@pytest.mark.parametrize("red", [30, 60])
def test_random_arrivals_lose_red_squared_over_twice_the_cycle_and_their_stopping(red):
    """The red share of the trams waits for half the red time, and brakes and starts.

    A driver brakes until the light is green, so one due within `BRAKING` seconds after that is
    slowed too. If he brakes for t seconds, he loses 1.2 t² / 2v × (1 + 1.2 / 1.0).
    """
    plan = straight_line().equip("light", "L", 500, cycle=CYCLE, green=CYCLE - red)
    for number in range(CYCLE):  # one in each second of the cycle, and none in a queue
        plan.trip(f"T{number}", "AB", at=EIGHT + (2 * CYCLE + 1) * number)
    [light] = plan.run(deterministic=True).light_delays.to_dicts()

    to_rest = V50 / 1.2
    slowed = 1.2 * (1 + 1.2 / 1.0) / (2 * V50) * to_rest**3 / 3
    stopped = (red - BRAKING) * ((red - BRAKING) / 2 + BRAKING + STARTING)
    assert light["trams"] == CYCLE
    assert light["per_tram"] == approx((stopped + slowed) / CYCLE, abs=0.3)
    assert light["per_tram"] == approx(red**2 / (2 * CYCLE) + red / CYCLE * STARTING, abs=0.6)
    assert light["held"] == approx((red + BRAKING) / CYCLE, abs=1 / CYCLE)


def test_the_costliest_light_comes_first_in_every_file(tmp_path):
    plan = two_lights().trip("T1", "ABC").trip("T2", "ABC", at=EIGHT + 600, line="2")
    folder, out = plan.write(tmp_path / "line"), tmp_path / "out"
    assert "The costliest is “Long”" in railcast("run", folder, "--out", out).stdout
    lights = pl.read_csv(out / "light_delays.csv")
    assert lights.select("light", "lines", "trams", "held").rows() == [
        ("Long", "1; 2", 2, 1),
        ("Short", "1; 2", 2, 1),
    ]
    assert lights["per_tram"].to_list() == approx([LONG, SHORT], abs=0.01)
    assert lights["seconds"].to_list() == approx([2 * LONG, 2 * SHORT], abs=0.02)
    worst = json.loads((out / "summary.json").read_text())["worst_lights"]
    assert [(each["light"], each["x"]) for each in worst] == [("Long", 1300), ("Short", 500)]
    assert "The costliest is “Long”" in (out / "report.html").read_text("utf-8")

    railcast("analyse", folder, "--line", "2", "--stop", "B", "--out", out)
    [light] = pl.read_csv(out / "light_delays.csv").select("light", "lines", "seconds").rows()
    assert light == ("Short", 2, approx(SHORT, abs=0.01))


def test_a_light_at_the_end_of_a_platform_costs_the_wait_after_the_halt():
    plan = straight_line(2000, A=100, B=900, C=1700).trip("T", "ABC")
    plan.equip("light", "L", 900, cycle=600, green=30, offset=200)
    [lost] = plan.run().light_delays["seconds"]
    assert lost == approx(200 - kinematic_time(800) - 20, abs=0.01)


def test_a_light_that_is_green_for_every_tram_is_listed_with_nothing(tmp_path):
    plan = straight_line().equip("light", "L", 500, cycle=120, green=30, offset=20).trip("T", "AB")
    assert plan.run(out=tmp_path).light_delays.select("trams", "seconds").row(0) == (1, 0)
    assert "No traffic light holds a tram." in (tmp_path / "report.html").read_text("utf-8")


def test_with_no_lights_there_is_no_list_nor_that_of_an_earlier_run(tmp_path):
    two_lights().trip("T", "ABC").run(out=tmp_path)
    result = straight_line().trip("T", "AB").run(out=tmp_path)
    assert result.light_delays is None
    assert "worst_lights" not in result.summary
    assert not (tmp_path / "light_delays.csv").exists()


@pytest.mark.parametrize("layover", ["off_track", "on_track"])
def test_a_light_counts_its_trams_wherever_they_spent_their_layover(layover):
    """The tram leaves c at the start of a cycle, and meets the light 400 m on."""
    plan = turning(terminal_loop(), "V", 5, 10).set(operation__layover=layover)
    plan.equip("light", "Short", 550 + 60j, cycle=600, green=30, offset=60)
    [light] = plan.run(deterministic=True).light_delays.to_dicts()
    assert light["trams"] == 1
    assert light["seconds"] > 60 - TO_THE_LIGHT - BRAKING
