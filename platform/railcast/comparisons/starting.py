"""Starting and ending comparisons and sweeps. `concluding` takes over as their runs end."""

from collections.abc import Iterable, Mapping, Sequence

from django.db import transaction

from railcast.accounts.models import User
from railcast.comparisons.models import Comparison, Sweep
from railcast.dashboards.dispatching import POLICIES
from railcast.refusals import RefusedError
from railcast.runs.lifecycle import cancel_run, delete_run, start_run
from railcast.runs.models import Run
from railcast.scenarios.models import Version
from railcast.scenarios.variants import add_edited_version, new_variant
from railcast.scenarios.versions import add_version
from simcore.edits.edit import Edit, EditError
from simcore.edits.kinds import parse_edit
from simcore.edits.setting import Setting
from simcore.edits.sweep import swept_edits
from simcore.experiments.options import RunOptions
from simcore.findings import counted
from simcore.results.variants_report import told_apart

MOST_VARIANTS = 12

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


@transaction.atomic
def start_variants(
    base: Version,
    author: User,
    variants: Sequence[tuple[str, Version]],
    policies: Sequence[str],
    options: RunOptions,
) -> Sweep:
    """Compares named variants, and the base under other dispatching policies, with the base.

    Each becomes a version of a new scenario, so the page outlives later changes to them.
    """
    count = len(variants) + len(policies)
    if not 1 <= count <= MOST_VARIANTS:
        raise RefusedError(f"Choose from 1 to {MOST_VARIANTS} variants and policies.")
    home = new_variant(base, author, f"{base.scenario}: {counted(count, 'variant')} compared")
    for _, variant in variants:
        variant.require_no_errors()
        add_version(home, author, f"Copied from {variant}.", variant.files.all(), source=variant)
    for policy in policies:
        add_edited_version(home, base, author, [policy_edit(policy)])
    names = [name for name, _ in variants] + [f"Dispatching by {POLICIES[p]}" for p in policies]
    run = start_run(base, author, options, home=home, purpose="sweep", afterwards=(_CONCLUDE, None))
    sweep = Sweep.objects.create(
        scenario=home,
        base=run,
        author=author,
        edit={},
        values=list(range(1, count + 1)),
        names=told_apart(names),
    )
    start_next_value(sweep)
    return sweep


def named_against(base: Version, variants: Iterable[Version]) -> list[tuple[str, Version]]:
    """Each with its scenario's name, less the base's name that a variant's starts with."""
    return [(each.scenario.name.removeprefix(f"{base.scenario}: "), each) for each in variants]


def policy_edit(policy: str) -> Edit:
    return Setting(key="dispatch.policy", value=policy)


def edit_at(sweep: Sweep, value: float) -> Edit:
    return parse_edit({**sweep.edit, sweep.varied: value})


def start_next_value(sweep: Sweep) -> None:
    """Values run one at a time, so workers hold few models and other users get their turn."""
    base, author = sweep.base, sweep.author
    for number, value in enumerate(sweep.values[sweep.started :], sweep.started + 1):
        if sweep.names:
            version = sweep.scenario.versions.get(number=value)
        else:
            edits = [edit_at(sweep, value)]
            version = add_edited_version(sweep.scenario, base.version, author, edits)
        if can_run := version.status != Version.Status.INVALID:
            _compare_with(base, version, author, sweep=sweep, value=value)
        sweep.started = number
        if can_run:
            break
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
