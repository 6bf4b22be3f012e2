"""A study's report as a file, under its trust and what it rests on."""

from collections.abc import Iterable
from typing import Any, Protocol

from simcore.findings import Finding
from simcore.results.footing import Footing, assumptions_among
from simcore.results.templating import render_file
from simcore.results.trust.verdict import Trust


class StudyReport(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def trust(self) -> dict[str, Any] | None: ...


def render_study(
    kind: str, report: StudyReport, footing: Footing, findings: Iterable[Finding], **more: Any
) -> bytes:
    """The template bears the kind's name."""
    return render_file(
        f"{kind}.html",
        kind,
        report.name,
        report=report,
        trust=Trust.from_dict(report.trust),
        footing=footing,
        varies=footing.varies,
        replications=footing.replications,
        assumptions=assumptions_among(findings),
        **more,
    )
