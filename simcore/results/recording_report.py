"""What a recorded folder holds and lacks: its summary.json and its report.html."""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import version

from simcore.charts.labels import duration
from simcore.findings import Finding, Findings, counted
from simcore.observed.positions.gaps import NO_VEHICLES
from simcore.observed.positions.recognition import GAPS
from simcore.output import staged, write_summary
from simcore.recording.folder import ArchiveFolder
from simcore.recording.gaps import recorded_share
from simcore.results.templating import render_file
from simcore.results.trust.verdict import Trust

_NOTABLE = 0.05  # of the time
_GAPS_SHOWN = 200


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
