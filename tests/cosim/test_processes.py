"""Federates that die, hang, lag or join from elsewhere, and an operator who stops them."""

import re
import signal
import subprocess
import sys
import tempfile
import time

import polars as pl
import psutil
import pytest

import simcore
from tests.building import EIGHT, straight_line
from tests.fmus import in_c, link, processes_in, write_federation

pytestmark = pytest.mark.long  # federations of processes


@pytest.fixture(autouse=True)
def leaves_no_process(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    yield
    assert processes_in(tmp_path) == []


def line():
    return straight_line().trip("t", "AB").equip("light", "L", 800, cycle=60, green=45)


def light_at(folder, own=None, **plan):
    federate = {"name": "supplier", "step": 15} | (own or {"fmu": "c.fmu"})
    links = [link("supplier.green_until", "network.light.L.green_until")]
    links.append(link("network.stop.B.count", "supplier.probe"))
    files = line().files() | {"c.fmu": in_c()}
    return write_federation(folder / "scenario", files, federate=[federate], link=links, **plan)


def railcast(*arguments):
    command = [sys.executable, "-m", "railcast", *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def test_a_federate_that_dies_or_hangs_breaks_its_case_alone(tmp_path):
    cases = [
        {"name": name, "parameters": {f"supplier.{name}_at": EIGHT + 40}}
        for name in ("crash", "hang")
    ]
    folder = light_at(tmp_path, federation={"hang_limit": 2}, case=[*cases, {"name": "after"}])
    main, crashed, hung, after = simcore.federate(folder).cases
    assert crashed.reasons == ['federate "supplier" died with signal SIGABRT.']
    assert hung.reasons == ['federate "supplier" has not answered for 2 s.']
    assert [c.verdict for c in (main, crashed, hung, after)] == ["pass", "broken", "broken", "pass"]
    assert crashed.messages["received"].max() == EIGHT


def test_a_message_over_the_latency_limit_ends_the_run(tmp_path):
    folder = light_at(tmp_path, federation={"latency_limit": 1e-7, "processes": "one"})
    (case,) = simcore.federate(folder).cases
    assert case.verdict == "broken"
    assert re.search(
        r"a message from .* took .* s of real time, and latency_limit", case.reasons[0]
    )


def joined(folder, out):
    host = railcast("federate", folder, "--out", out)
    invitations = (re.search(r"railcast join supplier FMU --broker (\S+)", s) for s in host.stderr)
    address = next(filter(None, invitations))[1]
    return host, railcast("join", "supplier", folder / "c.fmu", "--broker", address)


def test_a_remote_federate_joins_and_its_messages_are_kept(tmp_path):
    host, guest = joined(light_at(tmp_path, {"remote": True}), tmp_path / "out")
    assert (host.wait(60), guest.wait(60)) == (0, 0)
    visits = pl.read_csv(tmp_path / "out" / "stop_visits.csv")
    assert visits["arrival"].equals(line().run(replications=1).visits["arrival"])
    messages = pl.read_csv(tmp_path / "out" / "messages.csv")
    assert messages.filter(destination="supplier.probe")["payload"].to_list() == [0, 1]


def test_a_remote_federate_that_dies_is_named(tmp_path):
    dying = {"remote": True, "parameters": {"crash_at": EIGHT + 40}}
    host, guest = joined(light_at(tmp_path, dying, federation={"hang_limit": 2}), tmp_path / "out")
    assert (host.wait(60), guest.wait(60)) == (1, 1)
    assert 'federate "supplier"' in host.stderr.read()


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_an_operator_stops_it_and_only_loopback_listens_meanwhile(tmp_path, ending):
    folder = light_at(tmp_path, {"fmu": "c.fmu", "step": 0.001, "broker": "local"})
    process = railcast("federate", folder, "--out", tmp_path / "out")
    while not any(file.stat().st_size for file in tmp_path.glob("railcast-*/0-network.rows")):
        assert process.poll() is None
        time.sleep(0.05)
    children = processes_in(tmp_path)
    sockets = [each for child in children for each in child.net_connections()]
    assert [s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN] == ["127.0.0.1"] * 2
    process.send_signal(ending)
    process.wait(60)
    while processes_in(tmp_path):
        time.sleep(0.05)
    if ending == signal.SIGINT:
        assert "The run was stopped." in process.stdout.read()
        assert len(pl.read_csv(tmp_path / "out" / "messages.csv")) > 0
