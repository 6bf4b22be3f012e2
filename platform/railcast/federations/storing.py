"""Stores all that a federation found, in one transaction."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.db import transaction

from railcast.federations.models import Cosimulation, CosimulationFile, JudgedCase
from railcast.jobs.lifecycle import end
from railcast.jobs.storable import storable
from railcast.scenarios.models import Content
from railcast.scenarios.quotas import require_room
from railcast.scenarios.versions import lock_scenario
from simcore import FederationResult, Finding
from simcore.results.cases import CaseResult, overall


def store_results(
    cosimulation: Cosimulation,
    result: FederationResult,
    out: Path,
    fmus: Mapping[str, str],
    findings: Iterable[Finding],
) -> None:
    """`out` is the folder that the federation wrote."""
    summaries = json.loads((out / "federation.json").read_bytes())["cases"]
    cases = [
        _judged(cosimulation, number, case, summary)
        for number, (case, summary) in enumerate(zip(result.cases, summaries, strict=True), 1)
    ]
    sizes = {file: file.stat().st_size for file in sorted(out.rglob("*")) if file.is_file()}
    with transaction.atomic():
        lock_scenario(cosimulation.version.scenario_id)
        if not end(
            Cosimulation,
            cosimulation.id,
            Cosimulation.Status.DONE,
            answer=overall([case.verdict for case in result.cases]),
            stored_trust=storable(result.trust.as_dict()),
            has_passed=result.has_passed,
            fmus=fmus,
            findings=[finding.as_dict() for finding in findings],
            share_done=1,
            at_case="",
            at_time=None,
        ):
            return
        require_room(cosimulation.author, sum(sizes.values()), "The co-simulation’s results")
        JudgedCase.objects.bulk_create(cases, batch_size=10)
        CosimulationFile.objects.bulk_create(
            CosimulationFile(
                cosimulation=cosimulation,
                name=file.relative_to(out).as_posix(),
                size=size,
                content_id=Content.store(file.read_bytes()),
            )
            for file, size in sizes.items()
        )


def _judged(
    cosimulation: Cosimulation, number: int, case: CaseResult, summary: dict[str, Any]
) -> JudgedCase:
    details = case.details(number)
    return JudgedCase(
        cosimulation=cosimulation,
        number=number,
        summary=storable(summary),
        effects=storable([asdict(change) for change in details.effects or []]),
        timeline=storable(details.timeline),
    )
