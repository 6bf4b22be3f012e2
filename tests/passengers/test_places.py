"""Which stop ids are one stop to a passenger."""

import pytest

from simcore.passengers.checks import stop_hint
from simcore.passengers.places import KnownStop, Places


def places(*stops):
    known = {str(number): KnownStop(name, (x, 0.0)) for number, (name, x) in enumerate(stops)}
    return Places.of(known, known)


@pytest.mark.parametrize(
    ("one", "other", "apart", "names"),
    [
        ("Mill", "Mill", 300, ["Mill"]),
        ("Mill", "Mill", 500, ["Mill (0)", "Mill (1)"]),
        ("Mill (Northbound)", "Mill (Southbound)", 90, ["Mill"]),
        ("Mill Platform 1", "Mill Platform 2", 90, ["Mill"]),
        ("Stop 1", "Stop 2", 300, ["Stop 1", "Stop 2"]),
        ("Mill", "Forge", 45, ["Mill"]),
    ],
)
def test_platforms_are_one_stop_by_name_and_distance(one, other, apart, names):
    assert places((one, 0), (other, apart)).names == names


def test_platforms_side_by_side_are_watched_together():
    assert places(("Mill", 0), ("Mill", 30), ("Mill", 130)).platform_of == {"0": 0, "1": 0, "2": 1}


@pytest.mark.parametrize("text", ["1", "Mühle", "MUEHLE", "muhle", "Mühle (Northbound)"])
def test_a_table_may_name_a_stop_in_any_spelling(text):
    assert places(("Forge", 0), ("Mühle (Northbound)", 900)).meant_by(text) == [1]


def test_a_name_that_is_nearly_right_gets_a_guess():
    known = places(("Zürich, Triemli", 0), ("Zürich, Altried (Zone 110)", 900))
    assert stop_hint("Zürich, Altried", known) == 'Did you mean "Zürich, Altried (Zone 110)"?'
    assert stop_hint("Zurich Trimli", known) == 'Did you mean "Zürich, Triemli"?'
    assert stop_hint("Zürich, Bellevue", known) == "Give a stop's id or name."
