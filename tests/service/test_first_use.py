"""From an empty folder to KPIs, in a real browser, and what `railcast serve` promises."""

import socket
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect

from railcast.embedded.folder import DataFolder
from railcast.embedded.servers import database_url, redis_url
from railcast.pages.downloads import zipped
from simcore.charts.labels import LABELS
from tests.service.installation import serve, wait_for
from tests.service.visitor import PASSWORD, Visitor, words

MANAGE = [sys.executable, Path(__file__).parents[2] / "manage.py"]


def are_gone(processes):
    def is_gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(is_gone, processes))


def test_a_new_user_gets_the_kpis_of_the_command_line(page, city_folder, tmp_path):
    files = {file.name: file.read_bytes() for file in city_folder.iterdir()}
    files["scenario.toml"] += b'\n[timetable]\nfrom = "07:00"\nto = "08:00"\n'
    (tmp_path / "peak.zip").write_bytes(zipped(files))
    data = tmp_path / "a folder with spaces, żółć and a name that is far too long for a socket"
    requests = []
    page.on("request", lambda request: requests.append(request.url))

    with serve(data) as service:
        page.goto(service.first_link)
        page.get_by_label("Username").fill("anna")
        for label in ("Password", "Password confirmation"):
            page.get_by_label(label, exact=True).fill(PASSWORD)
        page.get_by_role("button", name="Create the account").click()
        page.get_by_role("link", name="City (example)").click()
        expect(page.locator("#standing").get_by_role("link", name="on time")).to_be_visible()

        page.get_by_role("link", name="Scenarios").first.click()
        page.get_by_role("link", name="New scenario").click()
        page.wait_for_load_state()  # a page shows before its scripts have run
        page.set_input_files("[name=files]", tmp_path / "peak.zip")
        page.get_by_role("button", name="Upload and check").click()
        page.get_by_label("Replications", exact=True).fill("6")
        page.get_by_label("Seed").fill("42")
        page.get_by_role("button", name="Start the run").click()
        page.wait_for_selector(".results .rail-map")
        tiles = page.locator("[data-kpi]").all()
        shown = {tile.get_attribute("data-kpi"): tile.text_content().strip() for tile in tiles}

        out, options = tmp_path / "out", ["--replications", 6, "--seed", 42]
        service.railcast("run", tmp_path / "peak.zip", "--out", out, *options, check=True)
        rows = [row.split(",") for row in (out / "kpis.csv").read_text().splitlines()]
        expected = {
            kpi: LABELS[kpi].estimate((float(mean), float(high) - float(mean)))
            for line, stop, kpi, mean, _, high in rows
            if line == stop == "*" and kpi in shown
        }
        assert shown == expected
        assert {"punctuality", "delay_mean", "prdm"} <= shown.keys()
        page.get_by_role("link", name="Save and share").click()
        for title, name in (("The KPIs", "kpis.csv"), ("The stop visits", "stop_visits.csv")):
            with page.expect_download() as download:
                page.get_by_role("link", name=title).click()
            assert download.value.path().read_bytes() == (out / name).read_bytes()
        assert all(url.startswith((service.url, "data:", "blob:")) for url in requests)

        run = page.url.removeprefix(service.url).removesuffix("downloads/")
        assert Visitor(service.url).get(service.first_link).status_code == 404
        processes = service.processes()
        assert service.stop() == 0
        assert are_gone(processes)
        assert "Traceback" not in service.output

    with serve(data, "--web-only") as service:
        anna = Visitor(service.url)
        assert words(anna.sign_in("anna")).count("City (example)") == 1
        assert anna.get(f"{run}downloads/kpis.csv").content == (out / "kpis.csv").read_bytes()
        assert "welcome" not in service.output
        assert anna.get("/healthz").json() == {"database": True, "broker": True, "worker": False}
        processes = service.processes()
        service.process.kill()
        wait_for(lambda: are_gone(processes))


def test_a_busy_port_gets_a_clear_message(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        command = serve(tmp_path / "data", "--port", str(port))
        assert command.process.wait(60) == 2
    assert f"port {port} is in use" in command.output
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("variable", "value", "message"),
    [
        ("DATABASE_URL", "mysql://localhost/x", "DATABASE_URL should look like"),
        ("DATABASE_URL", "postgresql://%2Fnowhere/x", "cannot reach the database"),
        ("REDIS_URL", "redis+socket:///nowhere", "cannot reach Redis"),
        ("RAILCAST_MAIL_URL", "smtps://anna:a/b@127.0.0.1", "write / as %2F"),
        ("RAILCAST_TILES_URL", "http://127.0.0.1/{z}/{x}.png", "{z}/{x}/{y}.png"),
        ("RAILCAST_TILES_URL", "http://127.0.0.1/{z}/{x}/{y}.png", "need RAILCAST_TILES_CREDIT"),
        ("RAILCAST_UPLOAD_MB", "much", "Set it to a whole number"),
    ],
)
def test_a_wrong_setting_gets_a_clear_message(service, variable, value, message):
    command = serve(service.data, **{variable: value})
    assert command.process.wait(120) == 2
    assert message in command.output
    assert "Traceback" not in command.output


def test_with_outside_servers_none_are_embedded(service, planner, tmp_path):
    theirs = DataFolder(service.data)
    outside = {"DATABASE_URL": database_url(theirs), "REDIS_URL": redis_url(theirs)}
    with serve(tmp_path / "data", "--web-only", **outside) as second:
        assert "City (example)" in Visitor(second.url).sign_in(planner.user.username).text
        assert Visitor(second.url).get("/healthz").status_code == 200
        assert not second.part("postgres")
    assert DataFolder(tmp_path / "data").secret_key() != theirs.secret_key()
    assert (tmp_path / "data/secrets/key").stat().st_mode & 0o077 == 0


def test_manage_py_starts_what_it_needs_and_the_migrations_match_the_models(service, tmp_path):
    environment = service.environment | {"RAILCAST_DATA": str(tmp_path / "data")}
    command = [*MANAGE, "makemigrations", "--check", "--dry-run"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "No changes detected\n", "")
    assert not (tmp_path / "data/postgres/16/postmaster.pid").exists()
