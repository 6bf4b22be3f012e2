"""How far a result can be trusted."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

from simcore.findings import Finding

Level = Literal["sound", "doubtful", "unsound", "not judged"]

_NUMBER = re.compile(r"\d+(?:,\d{3})*(?:\.\d+)?")
_FAULTS = {
    "trust.jam": "the trams jam",
    "trust.too_slow": "the timetable cannot be driven",
    "trust.too_far": "the trams have too far to drive",
    "trust.gridlock": "the roads lock up",
    "trust.wrong_units": "the drawing is out of scale",
    "trust.cut": "most of the timetable is not run",
    "trust.unused_records": "hardly any of the records are of this timetable",
    "trust.nothing_recorded": "nothing was recorded",
    "trust.misread": "the records do not fit the timetable",
    "trust.off_track": "hardly any of the positions are on the track",
    "trust.guessed_trips": "the positions do not tell which trip is which",
}


@dataclass(frozen=True)
class Trust:
    """A reason that is an error makes a result unsound, and a warning makes it doubtful."""

    reasons: tuple[Finding, ...] = ()
    is_judged: bool = True

    @staticmethod
    def of(reasons: Iterable[Finding]) -> "Trust":
        """The errors come first."""
        return Trust(tuple(sorted(reasons, key=lambda reason: reason.severity != "error")))

    @staticmethod
    def from_dict(stored: Mapping[str, Any] | None) -> "Trust":
        """A result that was stored with no verdict is not judged."""
        if not stored:
            return NOT_JUDGED
        return Trust(tuple(Finding(**reason) for reason in stored["reasons"]))

    @staticmethod
    def of_parts(parts: Mapping[str, "Trust"]) -> "Trust":
        """The weakest part's trust. A reason that not all parts share is prefixed with its key."""
        reasons: list[Finding] = []
        told: list[Finding] = []  # the doubts that all parts have, but for small differences
        for words, part in parts.items():
            for reason in part.reasons:
                if all(reason in other.reasons for other in parts.values()):
                    reasons.append(reason)
                elif not _has_much_the_same(told, reason):
                    where = words
                    if all(_has_much_the_same(each.reasons, reason) for each in parts.values()):
                        told.append(reason)
                        where += ", and much the same " + (
                            [*parts][1] if len(parts) == 2 else "in all"
                        )
                    reasons.append(replace(reason, message=f"{where}, {reason.message}"))
        whole = Trust.of(dict.fromkeys(reasons))
        is_known = whole.is_unsound or all(part.is_judged for part in parts.values())
        return whole if is_known else NOT_JUDGED

    @staticmethod
    def of_comparison(base: "Trust", variant: "Trust") -> "Trust":
        return Trust.of_parts({"in the base": base, "in the variant": variant})

    @staticmethod
    def of_advice(planned: "Trust", advised: "Trust") -> "Trust":
        """The trust of both timetables. That the planned one is too tight is only a warning."""
        reasons = Trust.of(
            replace(reason, severity="warning") if reason.code == "trust.too_slow" else reason
            for reason in planned.reasons
        ).reasons
        planned = replace(planned, reasons=reasons)
        return Trust.of_parts({"as planned": planned, "as advised": advised})

    @staticmethod
    def of_sweep(base: "Trust", values: Mapping[float, "Trust"] | Mapping[str, "Trust"]) -> "Trust":
        """The base's trust. An unsound value or named variant is only a warning, among others."""
        parts = {
            f"in “{value}”" if isinstance(value, str) else f"at the value {value:g}": (
                each if base.is_unsound else each.in_short
            )
            for value, each in values.items()
        }
        whole = Trust.of_parts({"in the base": base} | parts)
        if base.is_unsound or all(each.is_unsound for each in values.values()):
            return whole
        doubts = tuple(replace(reason, severity="warning") for reason in whole.reasons)
        return replace(whole, reasons=doubts)

    @property
    def level(self) -> Level:
        if not self.is_judged:
            return "not judged"
        if self.errors:
            return "unsound"
        return "doubtful" if self.reasons else "sound"

    @property
    def is_unsound(self) -> bool:
        return self.level == "unsound"

    @property
    def in_short(self) -> "Trust":
        """With only the first of its errors, as the others mostly follow from it."""
        others = self.errors[1:]
        return replace(self, reasons=tuple(each for each in self.reasons if each not in others))

    @property
    def errors(self) -> list[Finding]:
        return [reason for reason in self.reasons if reason.severity == "error"]

    @property
    def fault(self) -> str:
        """What makes it unsound, in a few words."""
        return _FAULTS[self.reasons[0].code] if self.is_unsound else ""

    @property
    def heading(self) -> str:
        if not self.is_judged:
            return "Nobody has judged whether this result is sound. Run it again to find out."
        return f"This result is {self.level}{self.fault and f': {self.fault}'}."

    @property
    def explanations(self) -> list[str]:
        """The reasons, as sentences with their places."""
        return [
            reason.sentence
            + ("" if reason.x is None else f" (At x={reason.x:z.0f} y={reason.y:z.0f}.)")
            for reason in self.reasons
        ]

    def opening(self, answer: str) -> str:
        """The answer, or the fault in its place if the result is unsound."""
        return self.heading if self.is_unsound else answer

    def as_dict(self) -> dict[str, Any] | None:
        reasons = [reason.as_dict() for reason in self.reasons]
        return {"level": self.level, "reasons": reasons} if self.is_judged else None

    def __str__(self) -> str:
        return "\n".join([self.heading, *self.explanations])


NOT_JUDGED = Trust(is_judged=False)


def _has_much_the_same(reasons: Iterable[Finding], doubt: Finding) -> bool:
    """Whether one of them is this warning, with numbers that are within a tenth of its own."""

    def parted(reason: Finding) -> tuple[tuple[str, str], list[float]]:
        numbers = [float(each.replace(",", "")) for each in _NUMBER.findall(reason.message)]
        return (reason.severity, _NUMBER.sub("#", reason.message)), numbers

    words, own = parted(doubt)
    return doubt.severity == "warning" and any(
        other == words and all(map(partial(math.isclose, rel_tol=0.1), own, numbers))
        for other, numbers in map(parted, reasons)
    )
