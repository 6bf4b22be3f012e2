"""The scenario that a new installation starts with."""

from django.db import transaction

from railcast.accounts.first_account import has_administrator
from railcast.runs.lifecycle import start_run
from railcast.runs.models import Run
from railcast.scenarios.models import Right, Scenario
from railcast.scenarios.versions import create_scenario
from simcore.examples import EXAMPLES
from simcore.experiments.options import RunOptions
from simcore.findings import Findings


@transaction.atomic
def load_example() -> None:
    """Loads it only into an empty installation, so that it stays deleted once deleted."""
    if not Scenario.objects.exists() and not has_administrator():
        version = create_scenario("City (example)", None, EXAMPLES["city"](), Findings())
        Scenario.objects.update(open_to=Right.EDIT, tags=["example"])
        start_run(version, None, RunOptions())


def example_is_running() -> bool:
    runs = Run.objects.filter(author=None, version__scenario__owner=None)
    return runs.filter(status__in=Run.ACTIVE).exists()
