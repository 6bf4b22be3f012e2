"""Starts a federation's processes, finds the one to blame if it fails, and leaves none behind."""

import select
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from simcore.cosim.children import Child
from simcore.cosim.errors import FederationError
from simcore.cosim.jobs import BEAT, Job
from simcore.cosim.plan import NETWORK
from simcore.findings import quoted

_START_LIMIT = 120.0  # s for a process to load its libraries and its FMU
_PARTING = 1.0  # s for the brokers to end once the federates have

Beats = Mapping[str, Mapping[str, Any]]  # the latest, by federate


@dataclass(frozen=True)
class Limits:
    hang: float
    join: float


def supervise(
    jobs: Sequence[Job], folder: Path, limits: Limits, goes_on: Callable[[Beats], bool]
) -> None:
    """Returns when all federates are done, or when `goes_on` says no."""
    children: list[Child] = []
    try:
        watch = _Watch(children, limits)
        for number, job in enumerate(jobs):
            children.append(Child(job, folder / f"job-{number}"))
            while job.broker and not children[-1].heard_at:  # nobody can join it yet
                watch.look()
        while not all(child.is_done for child in children if child.job.workers):
            watch.look()
            if not goes_on(watch.beats):
                return
        parting = time.monotonic() + _PARTING * any(job.remotes or job.announces for job in jobs)
        while time.monotonic() < parting and not all(child.death() for child in children):
            time.sleep(BEAT / 10)
    finally:
        for child in children:
            child.kill()


class _Watch:
    def __init__(self, children: Sequence[Child], limits: Limits) -> None:
        self._children, self._limits = children, limits
        self.beats: dict[str, Mapping[str, Any]] = {}
        self._changed_at: dict[str, float] = {}
        self._started = self._moved_at = time.monotonic()
        self._joined_at: float | None = None

    def look(self) -> None:
        select.select([child.pipe for child in self._children if not child.is_done], [], [], BEAT)
        if failures := self._listen():
            time.sleep(BEAT)  # the first to complain may only have lost its peer
            failures += self._listen()
            name, failure, _ = max(failures, key=lambda each: each[2])
            words = [
                c.last_words() for c in self._children if any(w.name == name for w in c.job.workers)
            ]
            who = f"federate {quoted(name)}" if words or name in self._remotes else name
            said = "".join(words) * ("FMU failed" in failure)
            raise FederationError(f"{who} failed: {failure.strip().rstrip('.')}.{said}")
        self._find_hang(time.monotonic())

    @property
    def _remotes(self) -> list[str]:
        return [name for child in self._children for name in child.job.remotes]

    def _listen(self) -> list[tuple[str, str, bool]]:
        reports, now = [], time.monotonic()
        for child in self._children:
            death = child.death()
            reports += child.reports()
            if death and not child.is_done:
                raise FederationError(f"{child.job.title} died with {death}.{child.last_words()}")
        for name, beat in [each for report in reports for each in report.get("beats", {}).items()]:
            if "failure" in beat:
                reports.append(beat)
            elif beat != (before := self.beats.get(name, {})):
                if any(beat[key] != before.get(key) for key in ("state", "slot")):
                    self._moved_at = now
                self.beats[name], self._changed_at[name] = beat, now
        return [(r["name"], r["failure"], r["is_own"]) for r in reports if "failure" in r]

    def _find_hang(self, now: float) -> None:
        self._find_silent_process(now)
        running = {name: beat for name, beat in self.beats.items() if beat["state"] == "running"}
        if not running:
            self._find_latecomer(now)
            return
        self._find_silent_federate(running, now)
        hang = self._limits.hang
        if not any(beat["busy"] for beat in running.values()) and now - self._moved_at > 3 * hang:
            raise FederationError(
                f"no federate has got on for {3 * hang:g} s. Check the connection."
            )

    def _find_silent_process(self, now: float) -> None:
        for child in (each for each in self._children if not each.is_done):
            is_up = all(self._state(w.name) != "starting" for w in child.job.workers)
            limit = self._limits.hang if is_up and child.heard_at else _START_LIMIT
            if now - (child.heard_at if is_up and child.heard_at else child.started) > limit:
                raise FederationError(f"{child.job.title} has not answered for {limit:g} s.")

    def _find_latecomer(self, now: float) -> None:
        if now - self._started > self._limits.join:
            late = [quoted(name) for name in self._remotes if name not in self.beats]
            who = f"federate {', '.join(late)} has" if late else "the others have"
            raise FederationError(f"{who} not joined within {self._limits.join:g} s.")

    def _find_silent_federate(self, running: Beats, now: float) -> None:
        """None runs until all have joined, and a remote one may die before it can say so."""
        self._joined_at = self._joined_at or now
        hang = self._limits.hang
        for name in dict.fromkeys([*running, *self._remotes]):
            silent = now - max(self._changed_at.get(name, 0.0), self._joined_at)
            busy = running[name]["busy"] if name in running else 0.0
            if name != NETWORK and max(busy, silent) > hang + BEAT:
                raise FederationError(f"federate {quoted(name)} has not answered for {hang:g} s.")

    def _state(self, name: str) -> str:
        return str(self.beats.get(name, {}).get("state", "starting"))
