"""What a release stored opens whole, the jobs that it left queued end, and its routes are kept."""

import os
import re
import subprocess
import sys
from types import SimpleNamespace
from urllib.parse import urlsplit

import httpx
import pytest
from pytest import approx

from tests.releases import RELEASES, lacking, recorded
from tests.releases.installation import browse, digest
from tests.releases.interface import routes
from tests.service.installation import Command, serve, wait_for
from tests.service.program import Program
from tests.service.visitor import Visitor, number_in

# Beside observed days, the release measured a run's headways where no departure was recorded.
CORRECTED = re.compile(
    r"/against/.*'(prdm|headway_cv|excess_wait)'\)\."
    r"((simulated|difference)\[\d\]: \S+ is now -?\d|verdict: .* is now 'no clear gap')"
)
LOAD_UNMIGRATED = """
import pathlib, sys
from railcast.backups import restore_backup
from railcast.management import installation
with installation():
    restore_backup(pathlib.Path(sys.argv[1]))
"""


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def restored(request, tmp_path_factory):
    release, data = request.param, tmp_path_factory.mktemp("release") / "data"
    assert Command(data, "restore", release / "backup.dump").process.wait() == 0
    stored = recorded(release, "stored")
    with serve(data) as service:
        api = Program(service.url, stored["token"])
        yield SimpleNamespace(**stored, release=release, api=api, url=service.url)
    assert "Traceback" not in service.output


def differences(place, then, now):
    """Where today's JSON lacks or changes something. It may have more keys and more KPIs."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            yield from differences(f"{place}.{key}", value, now.get(key, "absent"))
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for number, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(f"{place}[{number}]", *pair)
    elif now != (approx(then, abs=1e-9) if isinstance(then, float) else then):
        yield f"{place}: {then!r:.150} is now {now!r:.150}"


def comparable(path, answer):
    """KPIs go by their names, and links without the port."""
    if path.endswith("/links"):
        return [link | {"url": urlsplit(link["url"]).path} for link in answer["items"]]
    if "/kpis" in path or "/against/" in path:
        return {(row["line"], row.get("stop"), row["kpi"]): row for row in answer["items"]}
    return answer


def changed_answers(api, answers):
    for path, then in answers.items():
        now = api.get(httpx.URL(path).copy_add_param("limit", 1000)).raise_for_status().json()
        changes = differences(path, comparable(path, then), comparable(path, now))
        yield from (each for each in changes if not CORRECTED.search(each))


def kind_of_page(link):
    """The first page of everything that is stored, and each further page of one of them."""
    path = re.sub(r"examples/.*", "", urlsplit(link).path)
    return path if re.fullmatch(r"/\w+/\d+/", path) else re.sub(r"\d+", "", path)


def test_every_route_parameter_and_field_is_still_there(restored):
    now = routes(restored.api.read("/openapi.json"))
    assert lacking(restored.release, "routes", now) == []


def test_the_api_says_what_it_said(restored):
    assert [*changed_answers(restored.api, restored.answers)] == []


@pytest.mark.parametrize("kpi", ["prdm", "headway_cv", "excess_wait"])
def test_beside_observed_days_headways_are_the_releases_own_at_the_recorded_stops(restored, kpi):
    """The records have as many departures at A as at B, and none at the last stop."""
    [path] = (each for each in restored.answers if "/against/" in each)
    kpis = path.partition("against")[0] + "kpis"
    then = comparable(kpis, restored.answers[kpis])
    now = comparable(path, restored.api.read(path))["*", None, kpi]
    expected = (then["*", "A", kpi]["mean"] + then["*", "B", kpi]["mean"]) / 2
    assert now["simulated"][0] == approx(expected)
    assert now["difference"][0] == approx(expected - now["observed"][0])


def test_every_download_is_what_it_was(restored):
    now = {path: digest(restored.api.get(path).content) for path in restored.files}
    assert [*differences("", restored.files, now)] == []


def test_its_pages_open_and_so_do_those_that_they_now_lead_to(restored):
    visitor = Visitor(restored.url)
    assert visitor.sign_in("script").url.path == "/"
    links = (answer["items"] for path, answer in restored.answers.items() if "/links" in path)
    shared = [urlsplit(link["url"]).path for each in links for link in each]
    pages = {kind_of_page(path): path for path in restored.pages}
    statuses = browse(visitor, [*pages.values(), *shared], kind_of_page)
    assert {path: status for path, status in statuses.items() if status != 200} == {}


def test_its_queued_jobs_end(restored):
    api = restored.api
    assert {path: api.ended(path)["status"] for path in restored.queued} == restored.queued
    wait_for(lambda: api.read(f"{restored.assessment}/outcomes")["items"][0]["status"] == "passed")


def test_studies_of_a_scenario_that_varies_keep_their_default_counts(restored):
    api, town = restored.api, next(iter(restored.answers))
    compared = api.add(f"{town}/comparisons", base=number_in(town) + 1)
    swept = api.add(f"{town}/sweeps", edit={"kind": "halting"}, varied="value", values=[5, 10])
    for study in (compared, swept):
        assert api.ended(f"/runs/{study['base_run']}")["replications_done"] == 10
    advice = api.ended(f"/studies/{api.add(f'{town}/advice')['id']}")
    assert advice["summary"]["replications"] == 20


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_its_data_folder_is_upgraded_in_place(release, tmp_path):
    data, stored = tmp_path / "data", recorded(release, "stored")
    own = {"secrets/key": "the released key" * 4, "fmus/junction.fmu": "a controller"}
    for name, content in own.items():
        (data / name).parent.mkdir(parents=True)
        (data / name).write_text(content)
    load = [sys.executable, "-c", LOAD_UNMIGRATED, release / "backup.dump"]
    subprocess.run(load, env=os.environ | {"RAILCAST_DATA": str(data)}, check=True)
    assert (data / "postgres/16/PG_VERSION").read_text() == "16\n"
    with serve(data, "--web-only") as service:
        api = Program(service.url, stored["token"])
        assert [*changed_answers(api, stored["answers"])] == []
        assert [fmu["name"] for fmu in api.read("/fmus")["items"]] == ["junction.fmu"]
    assert [path for path in data.rglob("key") if path.stat().st_size] == [data / "secrets/key"]
    assert {name: (data / name).read_text() for name in own} == own
