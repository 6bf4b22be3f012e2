"""Decides what to keep of each answer, and which times are gaps."""

import gzip
import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from google.transit.gtfs_realtime_pb2 import FeedEntity, FeedMessage
from pydantic import AwareDatetime, BaseModel

from simcore.observed.positions.gaps import NO_VEHICLES
from simcore.recording.asking import Answer, patience
from simcore.recording.gaps import Gap

_FROZEN_AFTER = timedelta(minutes=2)  # some feeds are renewed only once a minute
_FROZEN = "The feed is frozen: it keeps sending the same vehicles and times."
_SLACK = 5.0  # s


@dataclass
class Heard:
    """`content` is a gzipped message, or empty if there is nothing to store."""

    gaps: list[Gap] = field(default_factory=list)
    content: bytes = b""


class Listener(BaseModel):
    """The state carried from poll to poll. It is stored, so a restart loses nothing."""

    polled: AwareDatetime  # all time until then is accounted for
    trouble: str = ""  # why the last poll gave nothing
    vehicles: int = 0  # and trip updates, in the last message
    fleet: str = ""  # the digest of them all
    stamp: int = 0  # of its header
    alike_since: AwareDatetime | None = None
    last_gap: AwareDatetime | None = None  # its end
    stored: set[str] = set()  # the digests of those that need not be stored again

    def is_overdue(self, now: datetime, every: float, answer: Answer | None = None) -> bool:
        """Whether a poll was missed. With no `answer` yet, a slow one may still be on its way."""
        waited = answer.seconds if answer else patience(every)
        return (now - self.polled).total_seconds() - waited > every + max(every / 2, _SLACK)

    def lapse(self, now: datetime, reason: str) -> list[Gap]:
        """Notes that nothing was heard since the last poll."""
        if now <= self.polled:
            return []
        return [self._gap(self.polled, now, reason)]

    def hear(self, answer: Answer, now: datetime, refusal: Callable[[int], str]) -> Heard:
        """Handles one answer. `refusal` says why so many bytes cannot be stored, or is empty."""
        now = max(now, self.polled + timedelta(microseconds=1))  # a clock may be set back
        if answer.message is None:
            return Heard(self.lapse(now, answer.failure))
        header = answer.message.header
        reports = {_digest([e.SerializePartialToString()]): e for e in _reports(answer.message)}
        fleet = _digest(sorted(each.encode() for each in reports))
        alike_since = self.alike_since if fleet == self.fleet else None
        if alike_since and now - alike_since >= _FROZEN_AFTER:
            start = max(alike_since, self.last_gap or alike_since)
            return Heard([self._gap(start, now, _FROZEN if reports else NO_VEHICLES)])
        is_repeat = alike_since and header.timestamp == self.stamp
        # One with no time of its own says, by being sent again, that its vehicle still stands.
        news = [e for key, e in reports.items() if key not in self.stored or not _has_a_time(e)]
        content = _packed(answer.message, news, now) if news and not is_repeat else b""
        if content and (reason := refusal(len(content))):
            return Heard(self.lapse(now, reason))
        gaps = self.lapse(now, self.trouble) if self.trouble else []
        self.polled, self.alike_since = now, alike_since or now
        self.trouble, self.stored = "", set(reports)
        self.vehicles, self.fleet, self.stamp = len(reports), fleet, header.timestamp
        return Heard(gaps, content)

    def begin_day(self) -> None:
        """Forgets what was stored, so that each day's folder is complete by itself."""
        self.stored, self.stamp = set(), -1

    def _gap(self, start: datetime, now: datetime, reason: str) -> Gap:
        self.polled, self.last_gap, self.trouble = now, now, reason
        return Gap(start, now, reason)


def _reports(message: FeedMessage) -> list[FeedEntity]:
    return [e for e in message.entity if e.HasField("vehicle") or e.HasField("trip_update")]


def _has_a_time(entity: FeedEntity) -> bool:
    parts = (name for name in ("vehicle", "trip_update") if entity.HasField(name))
    return all(getattr(entity, name).timestamp for name in parts)


def _digest(parts: Iterable[bytes]) -> str:
    return hashlib.blake2b(b"".join(parts), digest_size=8).hexdigest()


def _packed(whole: FeedMessage, entities: list[FeedEntity], now: datetime) -> bytes:
    message = FeedMessage(header=whole.header, entity=entities)
    message.header.timestamp = whole.header.timestamp or int(now.timestamp())
    return gzip.compress(message.SerializePartialToString(), 6, mtime=0)
