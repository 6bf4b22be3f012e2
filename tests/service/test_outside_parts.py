"""The service beside other people's servers: TLS, logins, pools and other releases."""

import subprocess
import sys
from datetime import UTC, datetime, timedelta

import kombu
import psycopg
import pytest
import sqlalchemy as sa
from django.db import connection

from railcast import bulk
from railcast.embedded import postgres
from railcast.embedded.folder import DataFolder
from railcast.embedded.servers import redis_url
from railcast.schedules.models import Outcome
from railcast.schedules.timing import next_time
from tests.building import straight_line
from tests.service.installation import serve, wait_for
from tests.service.outside import LOGIN
from tests.service.program import Program
from tests.service.relays import like_pgbouncer, relay

ON_TIME = [{"kpi": "delay_mean", "bound": "at_most", "value": 5}]
KEEP_ALIVES = sa.text("SELECT name FROM pg_settings WHERE name ~ '^tcp_k' AND source = 'session'")
SENDING = (
    "import sys; from django.core.mail import send_mail; send_mail('S', 'T', None, sys.argv[1:])"
)


def allowing(seconds):
    """The trip takes 70.33 s."""
    return straight_line().trip("T", "AB", step=seconds).files()


def assessed(api, **fields):
    usual = {"name": "Nightly", "schedule": "0 0 29 2 *", "thresholds": ON_TIME, "replications": 2}
    assessment = api.add(f"{api.upload(allowing(71))}/assessments", **usual | fields)
    path = f"/assessments/{assessment['id']}/outcomes"
    api.add(path)
    return wait_for(lambda: [o for o in api.read(path)["items"] if o["status"] != "running"])[0]


def test_a_feed_and_a_webhook_go_by_https_and_mail_by_tls_with_a_login(planner, outside):
    web, address = outside.https["good"], f"{planner.user.username}@localhost"
    web.pages |= {"/feed": allowing(40)["timetable.csv"], "/hook": 204}
    ways = {"timetable_url": f"{web.url}/feed", "webhook": f"{web.url}/hook", "emails": [address]}
    outcome = assessed(planner.api, **ways)
    assert (outcome["status"], outcome["version"]) == ("failed", 2)
    assert "Failed: 1 of 1" in wait_for(lambda: outside.mails_to(address))[0]["Subject"]
    assert wait_for(lambda: web.posted)[0][1]["id"] == outcome["id"]


@pytest.mark.parametrize(("name", "cause"), [("unknown", "signed"), ("misnamed", "mismatch")])
def test_nothing_goes_to_a_web_server_with_a_wrong_certificate(planner, outside, name, cause):
    web, api = outside.https[name], planner.api
    outcome = assessed(api, timetable_url=f"{web.url}/feed", webhook=f"{web.url}/hook")
    assert "The certificate of 127.0.0.1 is not trusted" in outcome["error"]
    assert cause in outcome["error"]
    stored = Outcome.objects
    assert cause in wait_for(lambda: stored.get(id=outcome["id"]).deliveries)["webhook"]
    assert web.requests == []


@pytest.mark.parametrize(
    ("scheme", "certificate", "login", "failure"),
    [
        ("smtps", "good", LOGIN, ""),
        ("smtps", "unknown", LOGIN, "certificate verify failed"),
        ("smtp+tls", "misnamed", LOGIN, "mismatch"),
        ("smtp+tls", "good", "anna:wrong", "credentials invalid"),
    ],
)
def test_mail_needs_the_right_certificate_and_login(
    service, outside, scheme, certificate, login, failure
):
    url = f"{scheme}://{login}@{outside.mail_server(scheme, certificate)}"
    address = f"{scheme}-{certificate}@localhost"
    done = subprocess.run(
        [sys.executable, "-c", SENDING, address],
        env=service.environment | {"RAILCAST_MAIL_URL": url},
        capture_output=True,
        text=True,
    )
    assert failure in done.stderr
    assert len(outside.mails_to(address)) == (0 if failure else 1)


def redis_behind_tls(service, outside, certificate):
    socket = DataFolder(service.data).sockets("redis") / "socket"
    return f"rediss://{outside.server(relay(socket), certificate)}/0"


@pytest.mark.parametrize(
    ("certificate", "query", "failure"),
    [
        ("unknown", "", "certificate verify failed"),
        ("good", "", "certificate verify failed"),
        ("good", "?ssl_ca_certs={}", ""),
        ("misnamed", "?ssl_ca_certs={}", "mismatch"),
        ("unknown", "?ssl_cert_reqs=none", ""),
    ],
)
def test_rediss_checks_the_certificate_unless_told_not_to(
    service, outside, monkeypatch, certificate, query, failure
):
    url = redis_behind_tls(service, outside, certificate) + query.format(outside.certificates.file)
    monkeypatch.setenv("REDIS_URL", url)
    with kombu.Connection(redis_url(DataFolder(service.data))) as broker:
        if failure:
            with pytest.raises(kombu.exceptions.OperationalError, match=failure):
                broker.ensure_connection(max_retries=0)
        else:
            assert broker.default_channel.client.ping()


def test_the_service_works_through_a_pool_and_rediss(service, planner, outside, shuttle, tmp_path):
    socket = DataFolder(service.data).sockets("postgres-socket") / ".s.PGSQL.5432"
    pool = f"postgresql://railcast@{outside.server(like_pgbouncer(socket))}/postgres"
    with pytest.raises(psycopg.OperationalError, match="unsupported startup parameter: options"):
        psycopg.connect(pool, options="-c tcp_keepalives_idle=30")
    servers = {"DATABASE_URL": pool, "REDIS_URL": redis_behind_tls(service, outside, "good")}
    with serve(tmp_path / "data", "--web-only", **servers, **outside.settings) as second:
        api = Program(second.url, planner.api.headers["Authorization"].split()[1])
        visits = f"{api.run(api.upload(shuttle.files()))}/stop_visits.csv"
        assert len(api.get(visits).text.splitlines()) == 1 + 3 * 6 * 3
        wait_for(lambda: api.get(f"{second.url}/healthz").status_code == 200)
        second.railcast("backup", tmp_path / "backup", check=True)
    assert "Traceback" not in second.output


def test_every_session_has_keep_alives(service):
    wanted = [(f"tcp_keepalives_{name}",) for name in ("count", "idle", "interval")]
    with connection.cursor() as cursor:
        assert sorted(cursor.execute(KEEP_ALIVES.text)) == wanted
    assert sorted(map(tuple, bulk.fetch(KEEP_ALIVES))) == wanted


def test_a_dump_of_a_newer_postgresql_gets_a_clear_message(service, tmp_path):
    dump, tools = tmp_path / "dump", postgres.binaries(18)
    url = postgres.database_url(DataFolder(service.data))
    subprocess.run([tools / "pg_dump", "-Fc", "--schema-only", "-f", dump, url], check=True)
    done = service.railcast("restore", dump)
    assert done.returncode == 2
    assert "of PostgreSQL 18, and this database is PostgreSQL 16" in " ".join(done.stderr.split())

    content = bytearray(dump.read_bytes())
    content[len(b"PGDMP") + 1] = 99  # the format's minor version
    dump.write_bytes(content)
    assert "newer than 18" in " ".join(service.railcast("restore", dump).stderr.split())


@pytest.mark.parametrize("zone", ["Europe/Warsaw", "Australia/Lord_Howe", "America/Havana"])
@pytest.mark.parametrize("schedule", ["30 2 * * *", "15,45 0-3 * * *", "*/20 * * * *", "5 * * * *"])
def test_the_next_time_is_ahead_all_through_the_nights_that_the_clocks_change(schedule, zone):
    for day in ((3, 13), (3, 27), (4, 3), (10, 2), (10, 30), (11, 6)):
        for minutes in range(0, 48 * 60, 10):
            now = datetime(2027, *day, tzinfo=UTC) + timedelta(minutes=minutes)
            assert now < next_time(schedule, zone, now) <= now + timedelta(hours=25)


def test_a_time_in_the_repeated_hour_is_not_due_again():
    second_ten_past_two = datetime(2027, 10, 31, 1, 10, tzinfo=UTC)
    due = next_time("30 2 * * *", "Europe/Warsaw", second_ten_past_two)
    assert due == datetime(2027, 11, 1, 1, 30, tzinfo=UTC)
