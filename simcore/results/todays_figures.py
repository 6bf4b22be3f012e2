"""Says which run gives a study's figures for today, since a planner sees both."""

from simcore.findings import counted
from simcore.scenario.chance import varies
from simcore.scenario.scenario import Scenario


def which_run(scenario: Scenario, seed: int, replications: int, *, is_undisturbed: bool) -> str:
    """`is_undisturbed` if the study has left out disruptions. Empty if every run gives them."""
    without = ", without the disruptions" * is_undisturbed
    if not varies(scenario):
        return f"Today’s figures are those of a run{without}." * is_undisturbed
    return (
        f"Today’s figures are those of a run with seed {seed} and "
        f"{counted(replications, 'replication')}{without}. Any other run differs by chance, now "
        "and then by more than its interval."
    )
