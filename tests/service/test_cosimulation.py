"""Co-simulation in the service, with real federates."""

import csv
import hashlib
import io
import zipfile
from contextlib import suppress

import psutil
import pytest
from django.test import override_settings
from playwright.sync_api import expect
from typer.testing import CliRunner

from railcast.cli import app
from railcast.federations.models import Cosimulation, CosimulationFile
from railcast.federations.task import COSIMULATE, Watch
from railcast.jobs.queue import wake_a_worker
from railcast.scenarios.models import Content
from railcast.scenarios.quotas import bytes_used
from simcore.cosim import errors
from simcore.cosim.series import Progress
from simcore.examples.federation import federation
from tests.service.installation import wait_for
from tests.service.visitor import number_in, words

MARKUP = "<img src=x onerror=alert(1)>"
# The side line's light never turns green, so its 4 trips of the 9 do not end.
PLAN = f"""
federation = {{ processes = "one", overtime = 60 }}
federate = [{{ name = "controller", fmu = "crossing.fmu", step = 60 }}]
link = [{{ from = "controller.green", to = "network.light.side.green" }}]

[[case]]
name = "{MARKUP}\\u0000"
change = [{{ at = "08:00", set = {{ network.light.side.green = false }} }}]
fault = [{{ kind = "deletion" }}]
expect = [{{ kpi = "completed", at_least = 1 }}]

[[case]]
name = "Endless"
change = [{{ at = "08:00", link = "network.light.side.green", every = 0.001 }}]
"""


@pytest.fixture(scope="module")
def example():
    return federation()


@pytest.fixture(scope="module")
def upload(service, example):
    """Of the example, with another federation file and the FMU that that names installed."""
    folder = service.data / "fmus"
    folder.mkdir(exist_ok=True)
    (folder / "crossing.fmu").write_bytes(example["junction.fmu"])

    def upload(user, plan=PLAN):
        files = example | {"federation.toml": plan.encode(), "crossing.fmu": b"never run"}
        scenario = user.api.upload(files)
        user.api.ended(scenario)
        return scenario

    return upload


def start(api, scenario, **options):
    return f"/cosimulations/{api.add(f'{scenario}/cosimulations', **options)['id']}"


def fmu_command(*arguments):
    """This process has the service's data folder."""
    return CliRunner().invoke(app, ["fmu", *arguments])


def federates(service):
    found = []
    for process in service.processes():
        with suppress(psutil.Error):
            found += [process] * ("simcore.cosim.process" in process.cmdline())
    return found


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_the_example_runs_in_the_browser_once_its_fmu_is_installed(
    signed_in, planner, service, example, tmp_path
):
    page, fmu = signed_in, tmp_path / "junction.fmu"
    page.goto(service.url + planner.upload(example))
    page.get_by_role("link", name="Try an idea", exact=True).click()
    page.get_by_role("link", name="Co-simulation", exact=True).click()
    for text in ("railcast fmu add junction.fmu", "An uploaded one is never run", "Masquerade on"):
        expect(page.locator("main")).to_contain_text(text)
    expect(page.get_by_role("button", name="Start")).to_have_count(0)

    fmu.write_bytes(example["junction.fmu"])
    assert fmu_command("add", str(fmu), "--name", "../junction.fmu").exit_code == 2
    assert fmu_command("add", str(fmu)).exit_code == 0
    page.reload()
    page.get_by_label("A controller without guards").uncheck()
    page.get_by_label("A link that turns slow").uncheck()
    page.get_by_role("button", name="Start").click()
    expect(page.locator("h1")).to_have_text("The run passed.")
    expect(page.locator(".js-plotly-plot")).to_contain_text("Masquerade (1)")
    messages = planner.get(page.get_by_role("link", name="messages.csv").get_attribute("href"))
    assert len({row["fault"] for row in csv.DictReader(io.StringIO(messages.text))} - {""}) == 7

    digest = hashlib.sha256(example["junction.fmu"]).hexdigest()
    assert f"{digest}  junction.fmu" in fmu_command("list").stdout
    assert fmu_command("remove", "../fmus/junction.fmu").exit_code == 2
    assert fmu_command("remove", "junction.fmu").exit_code == 0
    assert "junction.fmu" not in planner.api.get("/fmus").text


def test_a_stop_keeps_each_verdict_with_its_reason_and_its_effect(planner, upload, service):
    api, scenario = planner.api, upload(planner)
    tab, before = planner.get(f"{scenario}/cosimulation/"), bytes_used(planner.user)
    assert "differs from the installed one" in words(tab)
    path = start(api, scenario, replications=2)
    wait_for(lambda: api.read(path)["at_case"] == "Endless")
    assert "Endless, at 0" in words(planner.get(f"{path}/progress/"))
    planner.send_form(f"{path}/stop/")
    done = api.ended(path)
    assert (done["answer"], federates(service)) == ("1 of 3 cases passed, 1 failed, 1 stopped.", [])
    assert "did not run to its end" in words(planner.get(f"{path}/?case=3"))
    completed = next(each for each in done["cases"][1]["effects"] if each["kpi"] == "completed")
    assert (completed["plain"][0], completed["federated"][0]) == (1, pytest.approx(5 / 9))
    page = planner.get(f"{path}/")
    assert "completed is 0.5556, and must be at least 1." in words(page)
    assert MARKUP in words(page)
    assert MARKUP not in page.text + tab.text

    archive = zipfile.ZipFile(io.BytesIO(api.get(f"{path}/results.zip").content))
    name = f"{done['cases'][1]['folder']}/messages.csv"
    assert b"deletion" in archive.read(name) == api.get(f"{path}/files/{name}").content
    assert bytes_used(planner.user) - before == sum(each.file_size for each in archive.filelist)
    own = CosimulationFile.objects.get(cosimulation=done["id"], name="cases.csv").content_id
    api.delete(scenario).raise_for_status()
    assert api.get(path).status_code == 404
    assert not Content.objects.filter(digest=own).exists()


def test_no_process_outlives_its_worker_or_its_scenario(planner, upload, service):
    scenario = upload(planner)
    path = start(planner.api, scenario, cases=["Endless"])
    first = wait_for(lambda: federates(service))
    service.part("--pool").kill()
    wait_for(lambda: all(map(has_ended, first)), 30)
    wake_a_worker()  # as the scheduler's next tick would
    again = wait_for(lambda: federates(service))
    assert planner.api.add(f"{path}/cancel")["status"] == "cancelled"
    planner.api.delete(scenario).raise_for_status()
    wait_for(lambda: all(map(has_ended, again)), 30)


@pytest.mark.parametrize(
    ("instead", "message"),
    [
        ('fmu = "junction_2.fmu"', "Installed: crossing.fmu"),
        ('fmu = "../fmus/crossing.fmu"', "is installed on this server"),
        ('fmu = "FOLDER/crossing.fmu"', "is installed on this server"),
        ("remote = true", "the service takes no remote federates"),
    ],
)
def test_only_an_installed_name_is_run(planner, upload, service, instead, message):
    instead = instead.replace("FOLDER", str(service.data / "fmus"))
    plan = PLAN.replace('fmu = "crossing.fmu"', instead).replace('"one"', '"separate"')
    scenario = upload(planner, plan)
    assert message in words(planner.get(f"{scenario}/cosimulation/"))
    refusal = planner.api.post(f"{scenario}/cosimulations", json={})
    assert (refusal.status_code, message in refusal.text) == (409, True)
    assert message in worked_on(planner, scenario)["findings"][0]["message"]


def stored(user, scenario, status):
    """Past the checks of the start, and with no job."""
    version = user.user.scenario_set.get(id=number_in(scenario)).newest
    return Cosimulation.objects.create(
        version=version, author=user.user, replications=1, seed=1, chosen=[0], status=status
    )


def worked_on(user, scenario, status="queued"):
    """By this process as the worker."""
    made = stored(user, scenario, status)
    COSIMULATE.do(made.id)
    return user.api.read(f"/cosimulations/{made.id}")


def test_what_cannot_run_says_why_and_is_not_left_waiting(planner, upload, monkeypatch):
    api, scenario = planner.api, upload(planner)
    for body, message in (({"cases": ["mian"]}, "Did you mean"), ({"replications": 334}, "1,002")):
        assert message in api.post(f"{scenario}/cosimulations", json=body).text
    assert "Choose at least one case" in words(
        planner.send_form(f"{scenario}/versions/1/cosimulate/", replications=1, seed=1)
    )
    assert worked_on(planner, scenario, "stopping")["status"] == "cancelled"
    with override_settings(RAILCAST_COSIMULATION_MINUTES=1e-9):
        overdue = Watch(stored(planner, scenario, "running").id)
    assert (overdue(Progress(None, 0, None, None)), overdue.is_overdue) == (False, True)
    monkeypatch.setattr(errors, "find_spec", lambda name: None)
    failed = worked_on(planner, scenario)
    assert "pip install 'railcast[cosim]'" in words(planner.get(f"/cosimulations/{failed['id']}/"))


def test_a_scenario_without_a_federation_says_how_to_get_one(planner, shuttle):
    scenario = planner.upload(shuttle.files())
    assert "This scenario has no federation.toml" in words(planner.get(f"{scenario}cosimulation/"))
    assert planner.api.post(f"{scenario}cosimulations", json={}).status_code == 409
