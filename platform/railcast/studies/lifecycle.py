"""Starting a study, cancelling it and deleting it. `task` does what lies between."""

from collections.abc import Sequence

from django.db import transaction

from railcast.accounts.models import User
from railcast.jobs.lifecycle import cancel, start
from railcast.observations.models import ObservedSet
from railcast.refusals import RefusedError
from railcast.scenarios.models import Content, Version
from railcast.scenarios.quotas import require_room
from railcast.scenarios.stored_edits import choices_of
from railcast.scenarios.versions import lock_scenario
from railcast.studies.models import Study
from simcore.calibration.calibrating import RUNS
from simcore.findings import quoted
from simcore.studies.advising import USUAL_CHECKS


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


def cancel_study(study: Study) -> None:
    cancel(Study, study.id)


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
