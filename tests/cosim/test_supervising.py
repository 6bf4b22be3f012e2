"""Who is blamed when a federation falls silent, with a clock and processes that the test plays."""

from types import SimpleNamespace

import pytest

from simcore.cosim import supervising
from simcore.cosim.errors import FederationError
from simcore.cosim.jobs import BEAT, Job
from simcore.cosim.plan import NETWORK

LIMITS = supervising.Limits(hang=2, join=60)


def beat(state, at):
    return {"state": state, "at": at, "busy": 0.0, "slot": 0}


@pytest.fixture
def blame(monkeypatch, tmp_path):
    """Takes the beats that are heard at each time, and gives the error and its time."""
    clock = SimpleNamespace(now=100.0)

    def wait(*_):
        clock.now += BEAT

    def supervise(beats_at):
        class Process:
            pipe, started, is_done = 0, clock.now, False
            heard_at = property(lambda _: clock.now)
            death = kill = lambda _: None

            def __init__(self, job, _files):
                self.job = job

            def reports(self):
                return [{"beats": beats_at(clock.now - self.started)}]

        monkeypatch.setattr(supervising, "Child", Process)
        job = Job("all", [SimpleNamespace(name=NETWORK)], remotes=["supplier"])
        with pytest.raises(FederationError) as error:
            supervising.supervise([job], tmp_path, LIMITS, lambda _: True)
        return str(error.value), clock.now - Process.started

    monkeypatch.setattr(supervising, "time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(supervising, "select", SimpleNamespace(select=wait))
    return supervise


@pytest.mark.parametrize("last_heard", [None, "waiting", "running"])
def test_a_remote_federate_that_falls_silent_is_named_whatever_it_last_said(blame, last_heard):
    def beats_at(now):
        network = {NETWORK: beat("waiting" if now < 10 else "running", now)}
        return network | ({"supplier": beat(last_heard, 0)} if last_heard and now >= 10 else {})

    error, when = blame(beats_at)
    assert error == 'federate "supplier" has not answered for 2 s.'
    assert when == pytest.approx(10 + LIMITS.hang, abs=3.5 * BEAT)


def test_a_remote_federate_has_until_the_join_limit_to_come(blame):
    error, when = blame(lambda now: {NETWORK: beat("waiting", now)})
    assert error == 'federate "supplier" has not joined within 60 s.'
    assert when == pytest.approx(LIMITS.join, abs=1.5 * BEAT)


def test_none_is_blamed_when_all_answer_and_wait_for_each_other(blame):
    error, when = blame(lambda now: dict.fromkeys([NETWORK, "supplier"], beat("running", now)))
    assert error == "no federate has got on for 6 s. Check the connection."
    assert when == pytest.approx(3 * LIMITS.hang, abs=2.5 * BEAT)
