import threading

import pytest

from simcore import threads


@pytest.mark.parametrize(
    ("cores", "jobs", "is_elsewhere"), [(2, None, True), (2, 2, True), (2, 1, False), (1, 2, False)]
)
def test_work_goes_to_another_thread_only_with_a_core_and_a_job_to_spare(
    monkeypatch, cores, jobs, is_elsewhere
):
    monkeypatch.setattr(threads, "cores", lambda: cores)
    with threads.meanwhile(threading.get_ident, jobs) as worker:
        assert (worker() != threading.get_ident()) == is_elsewhere
