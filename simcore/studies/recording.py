"""Records a GTFS-Realtime address into a folder, and reports on what the folder then holds."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from zoneinfo import ZoneInfo

from simcore.charts.labels import duration
from simcore.findings import Finding, Findings, ScenarioError, counted
from simcore.inputs.settings.file import read_settings
from simcore.observed.positions.gaps import NO_VEHICLES
from simcore.observed.positions.messages import LARGEST_MESSAGE
from simcore.outside import Limits, OutsideError, web_address
from simcore.recording.asking import USUAL_SECONDS, ask
from simcore.recording.folder import ArchiveFolder, RecordingError, opened
from simcore.recording.gaps import GAPS, recorded_share
from simcore.results.folder import staged, write_summary
from simcore.results.templating import render_file
from simcore.results.trust.verdict import Trust

_FEWEST_POLLS, _SHORTEST_PAUSE = 10, 0.2  # of a short recording; s
_OVERTIME = 5.0  # s that an answer may take past the end
_REPORT_EVERY = 60.0  # s
_NOTABLE = 0.05  # of the time
_GAPS_SHOWN = 200


def record(
    address: str,
    out: Path,
    seconds: float,
    every: float | None,
    most_bytes: int,
    overrides: Mapping[str, object],
    progress: Callable[[ArchiveFolder], object],
) -> "RecordingReport":
    """Until the time is over, the archive is full, or Ctrl-C. `progress` follows each poll."""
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


@dataclass(frozen=True)
class RecordingReport:
    archive: ArchiveFolder

    @property
    def share(self) -> float:
        state = self.archive.state
        share = recorded_share(state.gaps, state.began, state.listener.polled)
        return share if self.archive.messages else 0.0

    @property
    def answer(self) -> str:
        state, messages = self.archive.state, self.archive.messages.total()
        span = duration((state.listener.polled - state.began).total_seconds())
        gaps = f"{counted(len(state.gaps), 'gap')}, so it covers {min(self.share, 0.999):.1%}"
        return (
            f"The archive holds {counted(messages, 'message')} of {state.host} over {span}. "
            f"It has {f'{gaps} of that time' if state.gaps else 'no gap'}."
        )

    @property
    def findings(self) -> list[Finding]:
        state, findings = self.archive.state, Findings()
        if self.archive.is_full:
            findings.warning("recording.full", self._fullness())
        if state.gaps:
            longest = max(state.gaps, key=lambda gap: gap.seconds)
            findings.warning(
                "recording.gaps",
                f"{GAPS} lists {counted(len(state.gaps), 'gap')}. The longest took "
                f"{duration(longest.seconds)}, from "
                f"{longest.start.astimezone(self.archive.zone):%d %b %H:%M}. {longest.reason}",
            )
        if state.damaged:
            findings.warning(
                "recording.damaged",
                f"{state.damaged:,} of {counted(state.polls, 'poll')} gave a damaged message, "
                "which is left out.",
            )
        return list(findings)

    @property
    def trust(self) -> Trust:
        return Trust.of(self._doubts())

    def write(self) -> None:
        archive, state = self.archive, self.archive.state
        summary = {
            "railcast": version("railcast"),
            "trust": self.trust.as_dict(),
            "host": state.host,
            "from": state.began.astimezone(archive.zone).isoformat("T", "seconds"),
            "to": state.listener.polled.astimezone(archive.zone).isoformat("T", "seconds"),
            "polls": state.polls,
            "messages": archive.messages.total(),
            "damaged": state.damaged,
            "bytes": archive.size,
            "days": dict(sorted(archive.messages.items())),
            "recorded_share": self.share,
            "gaps": [gap.row(archive.zone) for gap in state.gaps],
            "findings": [finding.as_dict() for finding in self.findings],
        }
        page = render_file(
            "recording.html",
            "recording",
            state.host,
            scripts=(),
            summary=summary,
            trust=self.trust,
            answer=self.answer,
            gaps=state.gaps[-_GAPS_SHOWN:],
            gap_count=len(state.gaps),
            zone=archive.zone,
        )
        with staged(archive.path) as folder:
            write_summary(folder, summary)
            (folder / "report.html").write_bytes(page)

    def _doubts(self) -> Iterator[Finding]:
        state = self.archive.state
        if not self.archive.messages:
            yield Finding("error", "trust.nothing_recorded", self._why_nothing())
            return
        failures = [gap for gap in state.gaps if gap.reason != NO_VEHICLES]
        missing = 1 - recorded_share(failures, state.began, state.listener.polled)
        if missing >= _NOTABLE:
            message = (
                f"{missing:.0%} of the time is missing, and with it the trips of that time. "
                f"{GAPS} says when and why."
            )
            yield Finding("warning", "trust.gaps", message)
        if self.archive.is_full:
            yield Finding("warning", "trust.gaps", self._fullness())

    def _why_nothing(self) -> str:
        state = self.archive.state
        if self.archive.is_full:
            return self._fullness()
        if not state.polls:
            return "it was stopped before the first answer came. Let it run for longer."
        if state.listener.trouble in ("", NO_VEHICLES):
            return (
                "the feed lists no vehicles and no trip updates. Check that it is the address of "
                "the vehicle positions, and that trams are running."
            )
        return f"no poll gave a message. {state.listener.trouble} Check the address and its key."

    def _fullness(self) -> str:
        return (
            f"the archive reached its limit of {self.archive.most_bytes / 2**20:,g} MB, so the "
            "recording ended early. Raise --most-mb, or go on in another folder."
        )
