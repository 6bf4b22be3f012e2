"""The edit that gives trams priority at their own lights."""

import pytest

import simcore
from simcore.edits.kinds import parse_edit
from simcore.edits.wording import Wording
from tests.building import EIGHT, straight_line

AT_THE_FIRST = {"kind": "light_priority", "x": 400, "y": 0}


def with_lights(*places):
    plan = straight_line(1000, A=100, B=900).trip("T", "AB", EIGHT, 120)
    for place in places:
        plan.equip("light", f"L{place}", place, cycle=90, green=20)
    return plan.load()


def priorities(*edits):
    variant = with_lights(400, 600).with_edits(edits)
    return [light.fixture.has_priority for light in variant.day.lights]


def test_it_reaches_the_lights_within_its_radius():
    assert priorities(AT_THE_FIRST) == [True, False]
    assert priorities(AT_THE_FIRST | {"radius": 200}) == [True, True]


def test_it_takes_priority_away():
    both, not_the_first = AT_THE_FIRST | {"radius": 200}, AT_THE_FIRST | {"priority": False}
    assert priorities(both, not_the_first) == [False, True]


@pytest.mark.parametrize(
    ("places", "complaint"), [((), "no lights of their own"), ((600,), "is 200 m away")]
)
def test_it_is_refused_where_there_is_no_light(places, complaint):
    with pytest.raises(simcore.ScenarioError, match=complaint):
        with_lights(*places).with_edits([AT_THE_FIRST])


def test_it_is_named_after_the_nearest_stop():
    wording = Wording({"A": "Teatr"}, {"A": "Teatr"}, {"A": (100, 0)})
    assert wording.of(parse_edit(AT_THE_FIRST)) == "Trams have priority at the lights near Teatr"
