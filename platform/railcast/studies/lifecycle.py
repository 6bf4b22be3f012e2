"""Starting a study, cancelling it and deleting it. `task` does what lies between."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction

from railcast.accounts.models import User
from railcast.jobs.lifecycle import cancel, start, stop
from railcast.observations.models import ObservedSet
from railcast.refusals import RefusedError
from railcast.scenarios.models import Content, Version
from railcast.scenarios.quotas import require_room
from railcast.scenarios.stored_edits import choices_of
from railcast.scenarios.versions import lock_scenario
from railcast.studies.models import Study
from railcast.studies.trials import forget_trials
from simcore.calibration.calibrating import RUNS
from simcore.experiments.options import OptionError
from simcore.findings import quoted
from simcore.optimising.limits import Limits
from simcore.studies.advising import USUAL_CHECKS
from simcore.studies.optimising import limits_of, require_intervals

_SEARCHING_SHARE = 0.75  # of a job's time; a search may overrun, and then loses everything


@transaction.atomic
def start_calibration(
    version: Version,
    author: User,
    observed: ObservedSet,
    validation: ObservedSet | None,
    seed: int,
    more: Sequence[ObservedSet] = (),
) -> Study:
    """`more` are other days of the same timetable, to fit together with `observed`."""
    if validation and validation.content_id == observed.content_id:
        raise RefusedError(
            "Validating on the data of the fit would prove nothing. Choose other data."
        )
    study = _start(
        Study(
            kind=Study.Kind.CALIBRATION,
            version=version,
            author=author,
            observed=observed,
            validation=validation,
            options={"seed": seed, "has_validation": bool(validation), "sets": 1 + len(more)},
            steps=RUNS,
        )
    )
    study.more_observed.set(more)
    return study


def start_advice(
    version: Version,
    author: User,
    percentile: float | None,
    on_time_starts: float,
    replications: int | None,
    seed: int,
) -> Study:
    options = {
        "percentile": percentile,
        "on_time_starts": on_time_starts,
        "replications": replications,
        "seed": seed,
    }
    return _start(
        Study(
            kind=Study.Kind.ADVICE,
            version=version,
            author=author,
            options=options,
            steps=replications or (1 if version.varies is False else USUAL_CHECKS),
        )
    )


def start_capacity(
    version: Version,
    author: User,
    line: str | None,
    level: float | None,
    replications: int | None,
    seed: int,
) -> Study:
    """Its steps are per cent."""
    lines = choices_of(version).lines
    if line is not None and version.status == "ready" and line not in lines:
        raise RefusedError(f"Line {quoted(line)} does not run. Use one of: {', '.join(lines)}.")
    options = {"line": line, "level": level, "replications": replications, "seed": seed}
    return _start(
        Study(kind=Study.Kind.CAPACITY, version=version, author=author, options=options, steps=100)
    )


def start_optimisation(
    version: Version, author: User, replications: int | None, seed: int, **limits: Any
) -> Study:
    """`limits` are those of `simcore.optimise`. Its steps are per cent of its time."""
    try:
        _check_limits(limits_of(**limits), version)
        require_intervals(replications, varies=bool(version.varies))
    except OptionError as error:
        clashes = (line[0].upper() + line[1:] for line in str(error).splitlines())
        raise RefusedError(" ".join(clashes)) from None
    options = limits | {"replications": replications, "seed": seed}
    kind = Study.Kind.OPTIMISATION
    return _start(Study(kind=kind, version=version, author=author, options=options, steps=100))


def _check_limits(limits: Limits, version: Version) -> None:
    """As far as that needs no model."""
    if limits.minutes > (most := Study.most_seconds() * _SEARCHING_SHARE / 60):
        raise OptionError(f"this server gives a search at most {most:g} minutes.")
    if version.status == "ready" and (lines := choices_of(version).lines):
        named = {line for each in limits.fixed_connections for line in each[1:]}
        if unknown := (named | limits.fixed_lines) - {*lines}:
            listed = ", ".join(lines)
            raise OptionError(f"line {quoted(min(unknown))} does not run. Use one of: {listed}.")
        if limits.fixed_lines >= {*lines}:
            raise OptionError("all lines are fixed, so the levers can change nothing. Free a line.")


def stop_study(study: Study) -> None:
    """Ends an optimisation's search, and has its best checked and kept."""
    if study.kind != Study.Kind.OPTIMISATION:
        raise RefusedError(f"This {study.noun} has no best so far to keep. Cancel it instead.")
    stop(Study, study.id)


def cancel_study(study: Study) -> None:
    cancel(Study, study.id)
    forget_trials(study.id)


@transaction.atomic
def delete_study(study: Study) -> None:
    lock_scenario(study.version.scenario_id)
    digests = list(study.files.values_list("content", flat=True))
    study.delete()
    Content.clear_away(digests)


@transaction.atomic
def _start(study: Study) -> Study:
    version, author = study.version, study.author
    version.require_no_errors()
    version.require_trams(f"The {study.noun}")
    require_room(author, sum(file.size for file in version.files.all()), f"The {study.noun}")
    return start(study, "study")
