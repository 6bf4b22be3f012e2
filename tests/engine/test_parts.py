"""Unconnected networks run one after the other, which must change nothing."""

import numpy as np
import pytest

from simcore.engine.simulation import Simulation
from tests.building import EIGHT, HALTING, Plan


def two_lines(second=(1000j, 1000 + 1000j), block=""):
    start, end = second
    plan = Plan().track(0, 1000).track(start, end).table("halting", HALTING, "*,*,gamma,20,12")
    plan.stops(A=100, B=900, C=start + (end - start) * 0.1, D=start + (end - start) * 0.9)
    for number in range(5):
        plan.trip(f"a{number}", "AB", at=EIGHT + 15 * number, block=block * (number == 0))
        plan.trip(f"c{number}", "CD", at=EIGHT + 300 * bool(block) + 15 * number, line="2",
                  block=block * (number == 0))  # fmt: skip
    return plan


@pytest.mark.parametrize(
    ("plan", "parts"),
    [(two_lines(), 2), (two_lines((500 - 500j, 500 + 500j)), 1), (two_lines(block="X"), 1)],
    ids=["apart", "crossing", "sharing a vehicle"],
)
def test_lines_are_one_part_if_they_can_affect_each_other(plan, parts):
    model = plan.load().model
    assert len(set(model.parts)) == parts
    together, in_parts = (Simulation(model, 1, 1, in_parts=each) for each in (False, True))
    together.advance()
    in_parts.advance()
    assert in_parts.is_complete
    assert np.array_equal(in_parts.departures, together.departures)
