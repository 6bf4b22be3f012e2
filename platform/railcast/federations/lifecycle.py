"""Starting a co-simulation, stopping it and deleting it. `task` does what lies between."""

from collections.abc import Collection

from django.conf import settings
from django.db import transaction

from railcast.accounts.models import User
from railcast.federations.checking import check_federation, read_plan
from railcast.federations.models import Cosimulation
from railcast.jobs.lifecycle import cancel, start, stop
from railcast.refusals import RefusedError
from railcast.runs.forms import LARGEST_SEED
from railcast.scenarios.models import Content, Version
from railcast.scenarios.quotas import require_room
from railcast.scenarios.versions import lock_scenario
from simcore.cosim.plan import Plan


def plan_to_start(version: Version) -> Plan:
    """The version's plan, refused if known to be invalid. A check under way is not awaited."""
    check = check_federation(version)
    if check.status == "missing":
        raise RefusedError(f"{version} has no federation.toml. Add one to its files.")
    if check.status == "invalid":
        raise RefusedError(" ".join(["The federation cannot run.", *map(str, check.findings[:5])]))
    if not (plan := check.plan or read_plan(version)):
        raise RefusedError("The federation cannot run: federation.toml has errors.")
    return plan


@transaction.atomic
def start_cosimulation(
    version: Version, author: User, replications: int, seed: int, cases: Collection[int]
) -> Cosimulation:
    """Queues a co-simulation. `cases` are indices into the cases of `plan_to_start`."""
    chosen, most = sorted(set(cases)), settings.RAILCAST_MOST_REPLICATIONS
    if len(chosen) * replications > most:
        raise RefusedError(
            f"That makes {len(chosen) * replications:,} replications in all, and the limit is "
            f"{most:,}. Take fewer, or fewer cases."
        )
    if abs(seed) > LARGEST_SEED:
        raise RefusedError(f"The seed must lie within ±{LARGEST_SEED}. Give another.")
    require_room(author, sum(file.size for file in version.files.all()), "The co-simulation")
    return start(
        Cosimulation(
            version=version, author=author, replications=replications, seed=seed, chosen=chosen
        ),
        "cosimulation",
    )


def stop_cosimulation(cosimulation: Cosimulation) -> None:
    """The cases that have ended keep their verdicts, and the others their messages so far."""
    stop(Cosimulation, cosimulation.id)


def cancel_cosimulation(cosimulation_id: int) -> None:
    cancel(Cosimulation, cosimulation_id)


@transaction.atomic
def delete_cosimulation(cosimulation: Cosimulation) -> None:
    lock_scenario(cosimulation.version.scenario_id)
    digests = list(cosimulation.files.values_list("content", flat=True))
    cosimulation.delete()
    Content.clear_away(digests)
