"""Starting and ending comparisons and sweeps. `concluding` takes over as their runs end."""

from collections.abc import Mapping, Sequence

from django.db import transaction

from railcast.accounts.models import User
from railcast.comparisons.models import Comparison, Sweep
from railcast.refusals import RefusedError
from railcast.runs.lifecycle import cancel_run, delete_run, start_run
from railcast.runs.models import Run
from railcast.scenarios.models import Version
from railcast.scenarios.variants import add_edited_version, new_variant
from simcore.edits.edit import Edit, EditError
from simcore.edits.kinds import parse_edit
from simcore.edits.sweep import swept_edits
from simcore.experiments.options import RunOptions

_CONCLUDE = "comparison.conclude"


@transaction.atomic
def start_comparison(
    base: Version, variant: Version, author: User, options: RunOptions
) -> Comparison:
    home, then = variant.scenario, (_CONCLUDE, None)
    run = start_run(base, author, options, home=home, purpose="comparison", afterwards=then)
    return _compare_with(run, variant, author)


@transaction.atomic
def start_sweep(
    base: Version,
    author: User,
    edit: Mapping[str, object],
    varied: str,
    values: Sequence[float],
    options: RunOptions,
) -> Sweep:
    try:
        edits = swept_edits(edit, varied, values)
    except EditError as error:
        raise RefusedError(str(error)) from None
    first = edits[min(edits)]
    home = new_variant(base, author, f"{base.scenario}: sweep of {first.title.lower()}")
    run = start_run(base, author, options, home=home, purpose="sweep", afterwards=(_CONCLUDE, None))
    sweep = Sweep.objects.create(
        scenario=home,
        base=run,
        author=author,
        edit=first.as_dict(),
        varied=varied,
        values=list(edits),
    )
    start_next_value(sweep)
    return sweep


def edit_at(sweep: Sweep, value: float) -> Edit:
    return parse_edit({**sweep.edit, sweep.varied: value})


def start_next_value(sweep: Sweep) -> None:
    """Values run one at a time, so workers hold few models and other users get their turn."""
    value, base, author = sweep.values[sweep.started], sweep.base, sweep.author
    version = add_edited_version(sweep.scenario, base.version, author, [edit_at(sweep, value)])
    _compare_with(base, version, author, sweep=sweep, value=value)
    sweep.started += 1
    sweep.save()


@transaction.atomic
def cancel_sweep(sweep: Sweep) -> None:
    sweep = Sweep.objects.select_for_update(no_key=True).get(id=sweep.id)
    if sweep.is_active:
        sweep.stopped = "It was cancelled."
        sweep.save()
        for run in sweep.scenario.runs.filter(purpose="sweep", status__in=Run.ACTIVE):
            cancel_run(run.id)


@transaction.atomic
def delete_comparison(comparison: Comparison) -> None:
    """Deletes it, and the runs that were made only for it."""
    if comparison.sweep_id:
        raise RefusedError("This comparison is a point of a sweep. Delete the sweep instead.")
    comparison.delete()
    for run in (comparison.base, comparison.variant):
        if run.purpose == "comparison":
            delete_run(run)


def _compare_with(base: Run, variant: Version, author: User, **point: object) -> Comparison:
    then = (_CONCLUDE, base.id)
    run = start_run(variant, author, base.options, purpose=base.purpose, afterwards=then)
    return Comparison.objects.create(base=base, variant=run, **point)
