"""The one step to take next: on a scenario's page, and after each kind of result."""

from typing import NamedTuple

from django.urls import reverse

from railcast.guidance.standing import Standing
from railcast.jobs.models import Status
from railcast.runs.models import Run
from railcast.scenarios.models import Version
from railcast.studies.models import Study


class Step(NamedTuple):
    title: str
    url: str
    why: str = ""
    starts_run: bool = False


def next_step(standing: Standing) -> Step | None:
    """None while it is being checked, and for an earlier version, which takes no changes."""
    version = standing.version
    if version.status == Version.Status.CHECKING or not version.is_newest:
        return None
    if version.status == Version.Status.INVALID:
        why = "Each says where it is, and many have a button that mends it."
        mend = Step("Mend the errors", f"{version.get_absolute_url()}#findings", why)
        return mend if standing.can_edit else None
    if not standing.can_edit:
        return _read(standing.run) if standing.run else None
    if standing.base:
        return _of_variant(standing, standing.base)
    return _to_an_answer(standing) or _to_a_better_day(standing)


def after_figures(standing: Standing) -> Step | None:
    """After a run or observed days, the two are laid side by side if there are both."""
    run, observed = standing.run, standing.observed
    if not (run and _can_lie_beside(run) and observed and observed.run_id):
        return next_step(standing)
    return Step("Check against the records", reverse("side-by-side", args=[run.id]))


def _of_variant(standing: Standing, base: Version) -> Step:
    version = standing.version
    if comparison := standing.comparison:
        why = "It says what this variant gains, and what that costs."
        return Step("Read the comparison", comparison.get_absolute_url(), why)
    url = reverse("what-if", args=[version.scenario_id, version.number]) + "#compare"
    return Step("Set it against its base", url, f"See what it changes against {base}.")


def _to_an_answer(standing: Standing) -> Step | None:
    """None once the version has a run to go by, and is calibrated if there is data for that."""
    version, run = standing.version, standing.run
    if not run:
        why = "See how punctual it is, and where time is lost."
        return Step("Run it", f"{version.get_absolute_url()}#run", why, starts_run=True)
    if run.is_active:
        return Step("Follow the run", run.get_absolute_url(), "Its answer is on the way.")
    if run.trust.is_unsound:
        why = f"Its run cannot be planned with: {run.trust.fault}."
        return Step("See what to mend", run.get_absolute_url(), why)
    if version.has_roads_alone or version.is_calibrated or not (observed := standing.observed):
        return None
    if study := standing.studies.get(Study.Kind.CALIBRATION):
        return _follow(study) if study.is_active else None
    url = reverse("calibrations", args=[version.scenario_id]) + f"?observed={observed.id}"
    return Step("Calibrate the model", url, f"Fit its halts and running times to {observed}.")


def _to_a_better_day(standing: Standing) -> Step:
    version, scenario = standing.version, standing.version.scenario_id
    capacity, search = map(standing.studies.get, (Study.Kind.CAPACITY, Study.Kind.OPTIMISATION))
    if version.has_roads_alone or not (standing.comparison or capacity or search):
        page = "what-if" if version.has_roads_alone else "design"
        why = "Change something, and see what it gains. This scenario stays as it is."
        return Step("Try an idea", reverse(page, args=[scenario, version.number]), why)
    if search:
        why = "The search has ended. Its page is the report, and has the timetable’s files."
        report = Step("Read and print the report", search.get_absolute_url(), why)
        return _follow(search) if search.is_active else report
    if not capacity:
        why = "See which stops and junctions are fullest, and how much more can run."
        return Step("Find the bottlenecks", reverse("capacity", args=[scenario]), why)
    why = "Search for times that space the lines evenly, and that vehicles can keep."
    improve = Step("Search for better times", reverse("optimisation", args=[scenario]), why)
    return _follow(capacity) if capacity.is_active else improve


def _can_lie_beside(run: Run) -> bool:
    is_usable = run.status == Status.DONE and not (run.is_expired or run.trust.is_unsound)
    return is_usable and not run.version.has_roads_alone


def _read(run: Run) -> Step:
    return Step("Read the answer", run.get_absolute_url(), "It has been run.")


def _follow(study: Study) -> Step:
    return Step(f"Follow the {study.noun}", study.get_absolute_url(), "Its answer is on the way.")
