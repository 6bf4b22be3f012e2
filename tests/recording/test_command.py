"""`railcast record`, on a feed of the test's own."""

import csv
import json
import signal
import subprocess
import sys
import time
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from simcore.outside import Limits
from simcore.recording.asking import Answer, ask
from simcore.recording.folder import opened
from tests.commands import complaint, railcast
from tests.fixing import positions_of
from tests.realtime import SETTINGS, FeedServer, message, moving, replayed, vehicles_in
from tests.service.observing import line


def record(feed, out, *options, minutes=0.01):
    result = railcast("record", feed.url, "--out", out, "--minutes", minutes, *options)
    assert result.exit_code == 0, result.output
    return result, json.loads((out / "summary.json").read_text())


def stored(out):
    return sorted(out.glob("????-??-??/*.pb.gz"))


def gaps_in(out):
    return list(csv.DictReader((out / "gaps.csv").read_text().splitlines()))


def test_a_short_recording_polls_several_times_and_a_second_one_goes_on(tmp_path):
    with FeedServer() as feed:
        options = ("--seed", 3, "--jobs", 1, "--set", "observed.time_zone=Asia/Tokyo")
        _, first = record(feed, tmp_path, *options, minutes=0.02)
        _, both = record(feed, tmp_path, *options)
    assert 2 < first["messages"] < both["messages"] == feed.polls == len(stored(tmp_path))
    assert (both["trust"]["level"], both["recorded_share"], gaps_in(tmp_path)) == ("sound", 1, [])
    assert both["from"] == first["from"]
    assert both["to"].endswith("+09:00")
    assert {tuple(vehicles_in(file.read_bytes())) for file in stored(tmp_path)} == {("tram",)}
    assert "It has no gap." in (tmp_path / "report.html").read_text()


def test_observe_reads_the_archive(tmp_path):
    plan = line()
    plan.texts["scenario.toml"] = SETTINGS + 'observed.time_zone = "UTC"'
    day = replayed(positions_of(plan.drive(), 5, 2), datetime(2025, 3, 3, tzinfo=UTC))
    with FeedServer(lambda poll: 503 if poll == 1 else day) as feed:
        record(feed, tmp_path / "archive", minutes=0.02)
    plan.write(tmp_path / "line")
    result = railcast(
        "observe", tmp_path / "line", tmp_path / "archive", "--out", tmp_path / "seen"
    )
    summary = json.loads((tmp_path / "seen" / "summary.json").read_text())
    assert (summary["days"], summary["recorded_share"]) == (1, 1)
    assert "503 Service Unavailable" in complaint(result)


def test_failures_leave_gaps_and_never_show_the_key(tmp_path):
    faults = {2: 503, 3: moving(3)[:-9], 4: b"<html>s3cret</html>", 5: 0.0}
    with FeedServer(lambda poll: faults.get(poll, moving(poll))) as feed:
        result, summary = record(feed, tmp_path, "--every", 0.05, minutes=0.03)
    assert (summary["damaged"], summary["messages"]) == (2, feed.polls - 4)
    reasons = [gap["reason"] for gap in gaps_in(tmp_path)]
    assert [reason.split()[1] for reason in reasons] == ["answered", "sent", "broke"]
    assert summary["gaps"] == gaps_in(tmp_path)
    assert summary["trust"]["level"] == "doubtful"
    assert "503 Service Unavailable. The recording goes on." in complaint(result)
    written = b"".join(file.read_bytes() for file in tmp_path.rglob("*") if file.is_file())
    assert b"s3cret" not in written + result.output.encode()


def test_a_feed_that_says_nothing_is_given_up_on():
    with FeedServer(lambda _: 5.0) as feed:
        assert "did not finish answering" in ask(feed.url, 15, Limits(0.6, 1000)).failure


@pytest.mark.parametrize(
    ("answer", "why"), [(403, "answered 403"), (message(1).SerializeToString(), "no vehicles")]
)
def test_a_recording_of_nothing_is_unsound(tmp_path, answer, why):
    with FeedServer(lambda _: answer) as feed:
        result, summary = record(feed, tmp_path, minutes=0.004)
    assert (summary["trust"]["level"], summary["recorded_share"]) == ("unsound", 0)
    assert result.stdout.startswith("This result is unsound: nothing was recorded.")
    assert why in result.stdout


def test_it_stops_at_its_size(tmp_path):
    with FeedServer() as feed:
        result, summary = record(feed, tmp_path, "--every", 0.01, "--most-mb", 0.0003, minutes=5)
    assert 0 < sum(file.stat().st_size for file in stored(tmp_path)) <= 0.0003 * 2**20
    assert summary["trust"]["level"] == "doubtful"
    assert "Raise --most-mb" in result.stdout


def test_a_pause_is_a_gap_and_a_day_begins_at_three_with_a_whole_message(tmp_path):
    zone, start = ZoneInfo("Europe/Warsaw"), datetime(2025, 3, 4, 1, 50, tzinfo=UTC)
    for minute in (0, 20):
        now = start + timedelta(minutes=minute)
        with opened(tmp_path, "feeds.example", now, zone, 10**6) as archive:
            archive.add(Answer(message(1, stands=(50, 1), moves=(minute, 1))), now, 15)
    days = [(file.parent.name, vehicles_in(file.read_bytes())) for file in stored(tmp_path)]
    assert days == [(day, ["stands", "moves"]) for day in ("2025-03-03", "2025-03-04")]
    [gap] = gaps_in(tmp_path)
    assert (gap["from"], gap["to"]) == ("2025-03-04T02:50:00+01:00", "2025-03-04T03:10:00+01:00")
    with FeedServer() as feed:
        refused = railcast("record", feed.url, "--out", tmp_path, "--minutes", 0.01)
    assert (refused.exit_code, "a recording of feeds.example" in complaint(refused)) == (2, True)


def test_ctrl_c_keeps_what_there_is_and_a_folder_has_one_writer(tmp_path):
    with FeedServer() as feed:
        words = ["record", feed.url, "--out", str(tmp_path), "--minutes", "1", "--every", "0.1"]
        with subprocess.Popen([sys.executable, "-m", "railcast", *words]) as process:
            while feed.polls < 3 and process.poll() is None:
                time.sleep(0.05)
            second = railcast(*words)
            process.send_signal(signal.SIGINT)
    assert (second.exit_code, "another recording" in complaint(second)) == (2, True)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (process.returncode, summary["messages"]) == (0, len(stored(tmp_path)))
    assert summary["messages"] >= 2


@pytest.mark.parametrize(
    "words",
    [
        ["ftp://HOST/s3cret", "--minutes", 1],
        ["HOST/s3cret", "--minutes", 1],
        ["http:///s3cret", "--minutes", 1],
        ["http://HOST/", "--minutes", 0],
        ["http://HOST/", "--minutes", "nan"],
        ["http://HOST/", "--minutes", 1, "--every", -1],
        ["http://HOST/", "--minutes", 1, "--set", "observed.time_zone=Mars"],
    ],
)
def test_bad_options_get_status_2_and_no_folder(tmp_path, words):
    with FeedServer() as feed:
        url = words[0].replace("HOST", f"127.0.0.1:{feed.server_port}")
        result = railcast("record", url, *words[1:], "--out", tmp_path / "out")
    assert (result.exit_code, (tmp_path / "out").exists()) == (2, False)
    assert "s3cret" not in result.output
