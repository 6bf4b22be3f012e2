"""`railcast analyse`."""

import polars as pl
import pytest
from pytest import approx

from tests.building import EIGHT, kinematic_time, straight_line
from tests.commands import complaint, railcast


@pytest.fixture
def line(tmp_path):
    """The trip at eight has 60 s from stop to stop, and the one at nine has 120 s."""
    plan = straight_line(2000, A=100, B=900, C=1700).trip("tight", "ABC", step=60)
    return plan.trip("easy", "ABC", at=EIGHT + 3600, step=120).write(tmp_path / "line")


def test_only_the_chosen_hours_count(line, tmp_path):
    command = ["analyse", line, "--deterministic", "--out", tmp_path]
    assert "A → B (halting 20 s)" in railcast(*command, "--to", "08:30").stdout
    worst = pl.read_csv(tmp_path / "lost_time.csv").row(0, named=True)
    assert (worst["from_stop"], worst["to_stop"], worst["trips"]) == ("A", "B", 1)
    assert worst["gained"] == approx(kinematic_time(800) + 20 - 60, abs=0.01)

    assert railcast(*command, "--from", "08:30").exit_code == 0
    assert pl.read_csv(tmp_path / "lost_time.csv")["gained"].max() == 0


def test_a_stop_may_be_given_by_its_name_unless_platforms_share_it(tmp_path):
    plan = straight_line(2000, A=100).trip("only", "ABCD", step=60)
    for stop, at, name in (("B", 600, "Market"), ("C", 1100, "Park"), ("D", 1700, "Market")):
        plan.sheet.stop(stop, complex(at), name)
    command = ["analyse", plan.write(tmp_path / "line"), "--deterministic", "--out", tmp_path]
    assert railcast(*command, "--stop", "park").exit_code == 0
    assert pl.read_csv(tmp_path / "lost_time.csv")["to_stop"].to_list() == ["C"]
    assert '"B" for Market (towards Park)' in complaint(railcast(*command, "--stop", "Market"))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--line 11", 'Did you mean "1"?'),
        ("--stop Z", 'stop "Z" is not in the timetable'),
        ("--from noon", "is not a clock time"),
        ("--from 12:00", "no stop visits match"),
    ],
)
def test_a_wrong_filter_is_explained(line, tmp_path, words, message):
    result = railcast("analyse", line, *words.split(), "--out", tmp_path / "out")
    assert result.exit_code == 2
    assert message in complaint(result)
