"""Findings as a planner reads them: the totals, and then a group for each kind.

The terminal, the reports, the service's pages and its API all show this one grouping.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from simcore.findings import SEVERITIES, TOTALS, Finding, Severity, counted, in_a_row, ranked
from simcore.results.quality import TREATMENTS, Kind, kind_of

_NOUNS = {"error": "error", "warning": "warning", "info": "note"}


@dataclass(frozen=True)
class Group:
    """The findings of one code, those that touch the most calls first.

    Two of them may touch the same calls, so the group's calls are known only within bounds.
    """

    findings: list[Finding]

    @property
    def code(self) -> str:
        return self.findings[0].code

    @property
    def kind(self) -> Kind:
        return kind_of(self.findings[0])

    @property
    def severity(self) -> Severity:
        return min((finding.severity for finding in self.findings), key=SEVERITIES.index)

    @property
    def count(self) -> int:
        return sum(finding.unlisted or 1 for finding in self.findings)

    @property
    def unlisted(self) -> int:
        return sum(finding.unlisted or 0 for finding in self.findings)

    @property
    def calls_at_least(self) -> int | None:
        return max((each.calls for each in self.findings if each.calls is not None), default=None)

    @property
    def calls_at_most(self) -> int | None:
        known = [finding.calls for finding in self.findings if finding.calls is not None]
        return sum(known) if len(known) == len(self.findings) else None

    @property
    def size(self) -> str:
        """Like "21 findings, up to 3,400 calls"."""
        count, least, most = counted(self.count, "finding"), self.calls_at_least, self.calls_at_most
        if not least:
            return count
        if most is None:
            return f"{count}, at least {counted(least, 'call')}"
        return f"{count}, {'up to ' * (most > least)}{counted(most, 'call')}"

    def as_dict(self) -> dict[str, Any]:
        return {
            "code": self.code,
            **self.kind._asdict(),
            "severity": self.severity,
            "count": self.count,
            "unlisted": self.unlisted,
            "calls_at_least": self.calls_at_least,
            "calls_at_most": self.calls_at_most,
            "findings": [finding.as_dict() for finding in self.findings],
        }


@dataclass(frozen=True)
class GroupedFindings:
    """`counts` are by severity, of the findings in the groups."""

    totals: list[Finding]
    counts: dict[Severity, int]
    groups: list[Group]

    @property
    def tally(self) -> str:
        """Like "31 warnings and 9 notes, of 12 kinds"."""
        parts = [counted(count, _NOUNS[each]) for each, count in self.counts.items() if count]
        listed = in_a_row(parts)
        return f"{listed}, of {len(self.groups)} kinds" if len(self.groups) > 1 else listed

    @property
    def has_calls(self) -> bool:
        return any(group.calls_at_least for group in self.groups)

    def as_dict(self) -> dict[str, Any]:
        return {
            "totals": [finding.as_dict() for finding in self.totals],
            "counts": self.counts,
            "groups": [group.as_dict() for group in self.groups],
        }


def grouped(findings: Iterable[Finding]) -> GroupedFindings:
    """Errors lead the groups. The others follow by their calls, and then the most pressing."""
    totals, counts = [], Counter[Severity]()
    kinds: dict[tuple[str, bool], list[Finding]] = defaultdict(list)
    for finding in ranked(findings):
        if finding.code in TOTALS:
            totals.append(finding)
        else:
            kinds[finding.code, finding.severity == "error"].append(finding)
            counts[finding.severity] += finding.unlisted or 1
    groups = sorted(map(Group, kinds.values()), key=_rank)
    return GroupedFindings(totals, {each: counts[each] for each in SEVERITIES}, groups)


def _rank(group: Group) -> tuple[bool, int, int, int]:
    return (
        group.severity != "error",
        -sum(finding.calls or 0 for finding in group.findings),
        SEVERITIES.index(group.severity),
        TREATMENTS.index(group.kind.treatment),
    )
