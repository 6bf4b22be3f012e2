"""The fit's steps settle where a queue multiplies them, and stay whole elsewhere."""

import numpy as np
import pytest
from pytest import approx

from simcore.calibration.damping import Damping


def steps_after(*found, gain=5.0, error=1.0):
    """For an interval that takes 100 s in the records, and moves `gain` times its stand-in."""
    wanted = np.array([100.0])
    damping = Damping(wanted, np.array([error]))
    return [damping.steps(wanted, each, each / gain, 1.0).item() for each in np.c_[[*found]]]


def test_an_interval_behind_a_queue_settles():
    """A service of s seconds, with a tram every 100 s at random, takes s / (1 - s / 100) in all.

    150 s take a service of 60 s. There a second more costs 6.25 s, so whole steps run away.
    """
    wanted, service = np.array([150.0]), np.array([57.0])
    damping = Damping(wanted, np.array([1.0]))
    for _ in range(9):
        found = service / (1 - service / 100)
        service = service + damping.steps(wanted, found, service, 1.0) * (wanted - found)
    assert service.item() == approx(60, abs=1.2)


def test_a_step_that_overshoots_is_cut_to_what_would_have_hit_the_mark():
    """125 s count as 20 s too long, so a quarter of the way to 60 s too short was enough."""
    assert steps_after(125.0, 40.0, 90.0) == approx([1, 0.25, 0.25])


@pytest.mark.parametrize(
    ("found", "gain", "error"),
    [
        pytest.param((60, 80, 90), 5, 1, id="short of the mark"),
        pytest.param((96, 104, 96), 5, 1, id="close to it"),
        pytest.param((75, 125, 75), 5, 10, id="off by chance"),
        pytest.param((75, 125, 75), 1, 1, id="with no queue"),
        pytest.param((75, np.nan, 125), 5, 1, id="not simulated"),
    ],
)
def test_other_steps_stay_whole(found, gain, error):
    assert steps_after(*found, gain=gain, error=error) == [1, 1, 1]
