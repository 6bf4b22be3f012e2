"""Records a GTFS-Realtime address into a folder, and reports on what the folder then holds."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from simcore.findings import Findings, ScenarioError
from simcore.inputs.settings.file import read_settings
from simcore.observed.positions.messages import LARGEST_MESSAGE
from simcore.outside import Limits, OutsideError, web_address
from simcore.recording.asking import USUAL_SECONDS, ask
from simcore.recording.folder import ArchiveFolder, RecordingError, opened
from simcore.results.recording_report import RecordingReport

_FEWEST_POLLS, _SHORTEST_PAUSE = 10, 0.2  # of a short recording; s
_OVERTIME = 5.0  # s that an answer may take past the end
_REPORT_EVERY = 60.0  # s


def record(
    address: str,
    out: Path,
    seconds: float,
    every: float | None,
    most_bytes: int,
    overrides: Mapping[str, object],
    progress: Callable[[ArchiveFolder], object],
) -> RecordingReport:
    """Polls until time is up, the archive is full, or Ctrl-C. Calls `progress` after each poll."""
    try:
        host = web_address(address).host
    except OutsideError as error:
        raise RecordingError(f"URL: {error} Write it like https://feeds.example/trams.") from None
    every = every or min(max(seconds / _FEWEST_POLLS, _SHORTEST_PAUSE), USUAL_SECONDS)
    with opened(out, host, datetime.now(UTC), _zone_in(overrides), most_bytes) as archive:
        with suppress(KeyboardInterrupt):
            _poll(address, archive, seconds, every, progress)
        archive.end(datetime.now(UTC))
        (report := RecordingReport(archive)).write()
    return report


def _zone_in(overrides: Mapping[str, object]) -> ZoneInfo | None:
    settings = read_settings("", overrides, findings := Findings())
    if findings.has_errors:
        raise ScenarioError(findings)
    return ZoneInfo(settings.observed.time_zone) if settings.observed.time_zone else None


def _poll(
    address: str,
    archive: ArchiveFolder,
    seconds: float,
    every: float,
    progress: Callable[[ArchiveFolder], object],
) -> None:
    due = report_due = time.monotonic()
    end = due + seconds
    while True:
        limits = Limits(max(end - time.monotonic(), 0) + _OVERTIME, LARGEST_MESSAGE)
        archive.add(ask(address, every, limits), datetime.now(UTC), every)
        progress(archive)
        if time.monotonic() >= report_due:  # so that a killed recording has one too
            RecordingReport(archive).write()
            report_due = time.monotonic() + _REPORT_EVERY
        due = max(due + every, time.monotonic())
        if archive.is_full or due > end:
            return
        time.sleep(max(due - time.monotonic(), 0))
