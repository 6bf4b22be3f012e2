"""Nobody is blocked: limits on every job, cancelling, and each user's share of the workers."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import psutil
import pytest
from django.db import transaction
from django.test import override_settings
from django.utils import timezone

from railcast.embedded import parts
from railcast.embedded.folder import ServiceError
from railcast.embedded.supervisor import Supervisor
from railcast.jobs import queue, works
from railcast.jobs.attempting import attempt
from railcast.jobs.children import Child, Children
from railcast.jobs.models import Errand, Job, Task
from railcast.jobs.slots import Slots
from railcast.jobs.tidying import end_lost_work
from railcast.runs.lifecycle import start_run
from railcast.runs.models import Run
from railcast.scenarios.models import Version
from simcore.experiments.options import RunOptions
from tests.service.installation import wait_for
from tests.service.observing import record
from tests.service.visitor import number_in, words


@pytest.fixture
def version(planner, shuttle):
    planner.api.ended(scenario := planner.api.upload(shuttle.files()))
    return Version.objects.get(scenario=number_in(scenario))


@contextmanager
def own_run(version):
    """A run and its first task, which this process takes before the service's worker can."""
    with transaction.atomic():
        run = start_run(version, version.author, RunOptions(2))
        task = Task.objects.get(work="run.prepare", subject=run.id)
        assert queue.take(task)
    try:
        yield f"/runs/{run.id}", task
    finally:
        queue.release(task)


@pytest.fixture
def signalled(monkeypatch):
    """Sends children these signals in turn, just before their tasks. Returns their processes."""

    def arrange(*signals):
        begin, waiting, processes = Child.begin, list(signals), []

        def begin_signalled(child, *arguments):
            processes.append(psutil.Process(child._process.pid))
            if waiting:
                os.kill(child._process.pid, waiting.pop(0))
            begin(child, *arguments)

        monkeypatch.setattr(Child, "begin", begin_signalled)
        return processes

    return arrange


def are_gone(processes):
    return bool(processes) and not any(each.is_running() for each in processes)


@pytest.mark.parametrize(
    ("limit", "told"),
    [
        ({"RAILCAST_JOB_BYTES": 1 << 20}, "needs more memory than this server's limit of 1 MB"),
        ({"RAILCAST_JOB_SECONDS": 1}, "took more than 1\u00a0s of work"),
    ],
)
def test_a_job_past_a_limit_is_ended_and_says_so(planner, version, signalled, limit, told):
    processes = signalled(signal.SIGSTOP, signal.SIGSTOP)
    with own_run(version) as (run, task), override_settings(**limit):
        assert attempt(task, Children(0))
    ended = planner.api.read(run)
    assert (ended["status"], told in ended["error"]) == ("failed", True)
    assert "Make it smaller" in words(planner.get(f"{run}/"))
    assert are_gone(processes)
    assert Version.objects.get(id=version.id).status == "ready"


def test_the_time_limit_is_on_all_of_a_jobs_tasks_together(planner, version):
    with own_run(version) as (run, task):
        Run.objects.filter(id=task.subject).update(worked_seconds=7200)
        attempt(task, Children(0))
    assert "took more than 2.0\u00a0h of work" in planner.api.read(run)["error"]


@pytest.mark.parametrize("is_deleted", [False, True])
def test_a_cancel_ends_a_task_that_would_never_look_up(planner, version, signalled, is_deleted):
    processes = signalled(signal.SIGSTOP)
    with own_run(version) as (run, task):
        (planner.api.delete(run) if is_deleted else planner.api.post(f"{run}/cancel")).read()
        assert attempt(task, Children(1))
    assert are_gone(processes)
    assert not Task.objects.filter(id=task.id).exists()


@pytest.mark.parametrize(("deaths", "status"), [(1, "done"), (2, "failed")])
def test_a_task_whose_process_dies_gets_one_more(planner, version, signalled, deaths, status):
    signalled(*[signal.SIGKILL] * deaths)
    with own_run(version) as (run, task):
        attempt(task, Children(0))
    ended = planner.api.ended(run)
    assert (ended["status"], "died twice" in ended["error"]) == (status, status == "failed")


def test_work_that_is_gone_stalls_nothing_and_its_job_ends(planner, version):
    with own_run(version) as (run, task):
        Task.objects.filter(id=task.id).update(work="railcast.gone.WORK", turn=-1)
    planner.api.run(f"/scenarios/{version.scenario_id}")
    Run.objects.filter(id=task.subject).update(created=timezone.now() - timedelta(hours=1))
    end_lost_work()
    assert planner.api.read(run)["error"] == "Its work was lost. Start it again."
    assert not Task.objects.filter(id=task.id).exists()


def test_every_stored_name_has_its_code_and_every_kind_of_job_its_work():
    kinds = {works.work_named(name).job for name in works.WORKS}
    assert kinds - {None} == set(Job.__subclasses__())


def test_a_user_with_nothing_running_starts_at_once_on_a_full_worker(service):
    """No other worker sees these tasks, since they are never committed."""
    slots, heavy, light = Slots(cores=2, spare=1), -1, -2
    wait_for(lambda: not Task.objects.exists())
    with transaction.atomic():
        queue.enqueue("study", 0, [[1], [2], [3]], user=heavy)
        with slots.next_task() as first, slots.next_task() as second, slots.next_task() as third:
            assert (first.details, second.details, third) == ([1], [2], None)
            queue.enqueue("run.replicate", 0, [[4], [5]], user=light)
            with slots.next_task() as spare, slots.next_task() as none:
                assert (spare.details, none) == ([4], None)
            assert not queue.is_stalled()
            Task.objects.update(since=timezone.now() - timedelta(minutes=3))
            assert queue.is_stalled()
        transaction.set_rollback(True)


def test_polling_starts_on_a_full_worker_and_takes_no_slot_and_no_turn(service):
    slots = Slots(cores=1, spare=0)
    wait_for(lambda: not Task.objects.exists())
    with transaction.atomic(), ExitStack() as lasting:
        queue.enqueue("study", 0, [[1], [2]], user=-1)
        with slots.next_task() as study:
            queue.enqueue(works.STANDING, 0)
            assert lasting.enter_context(slots.next_task()).work == works.STANDING
            queue.drop(study)
        with slots.next_task() as study:
            queue.enqueue("study", 1, user=-2)
            assert (study.details, Task.objects.get(user=-2).turn) == ([2], study.turn)
        lasting.close()
        transaction.set_rollback(True)


def test_a_run_leaves_the_generating_to_a_check_that_is_under_way(planner, version):
    with transaction.atomic():
        queue.enqueue(works.CHECKING, version.id)
        check = Task.objects.filter(work=works.CHECKING, subject=version.id).latest("id")
        assert queue.take(check)
    try:
        with transaction.atomic():
            run = start_run(version, version.author, RunOptions(2))
            assert not queue.waiting().filter(work="run.prepare", subject=run.id).exists()
    finally:
        queue.release(check)
    queue.wake_a_worker()
    assert planner.api.ended(f"/runs/{run.id}")["status"] == "done"


@pytest.mark.parametrize(("setting", "niceness"), [("", 10), ("19", 19)])
def test_a_worker_yields_the_processor(monkeypatch, setting, niceness):
    monkeypatch.setenv("RAILCAST_WORKER_NICE", setting)
    with Supervisor() as supervisor:
        supervisor.start(part := replace(parts.worker(), command=["sleep", "60"]))
        process = psutil.Process(supervisor._processes[part.name].pid)
        assert process.nice() == niceness
        session = Path(f"/proc/{process.pid}/autogroup")
        if os.geteuid() == 0 and session.exists():  # Linux lets others set only ten a second
            assert session.read_text().split()[-1] == str(niceness)


@pytest.mark.parametrize("setting", ["-5", "20", "low"])
def test_a_niceness_out_of_range_is_refused(monkeypatch, setting):
    monkeypatch.setenv("RAILCAST_WORKER_NICE", setting)
    with pytest.raises(ServiceError, match=f'RAILCAST_WORKER_NICE is "{setting}"'):
        parts.worker()


def test_one_limit_holds_for_all_kinds_of_job_together(planner, version):
    scenario = f"/scenarios/{version.scenario_id}"
    with own_run(version), own_run(version), own_run(version), own_run(version):
        table = {"files": ("days.csv", record(trips=6))}
        for refusal in (
            planner.api.post(f"{scenario}/advice", json={}),
            planner.api.post(f"{scenario}/observed", files=table),
        ):
            assert (refusal.status_code, "has 4 jobs under way" in refusal.text) == (409, True)
        planner.api.delete(scenario).raise_for_status()


def test_equal_exports_at_once_are_made_once_and_by_a_worker(planner, version):
    path = f"/scenarios/{version.scenario_id}/versions/1/network.dxf"
    with ThreadPoolExecutor(10) as pool:
        files = {each.raise_for_status().content for each in pool.map(planner.api.get, [path] * 10)}
    [errand] = Errand.objects.filter(version=version)
    assert files == {bytes(errand.result)}
    assert b"ENTITIES" in bytes(errand.result)


def test_a_worker_makes_the_report_and_makes_it_anew_under_a_new_name(planner, version):
    scenario = f"/scenarios/{version.scenario_id}"
    report = planner.api.run(scenario, replications=2) + "/report.html"
    for name in ("Monday", "Tuesday"):
        planner.api.patch(scenario, json={"name": name}).raise_for_status()
        page = planner.api.get(report).content
        assert name.encode() in page
        assert page == bytes(Errand.objects.filter(version=version).latest("id").result)
