"""What rests on a scenario: what goes when it is deleted, and what colleagues keep."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any, TypeVar

from django.apps import apps
from django.db.models import Model, Q, QuerySet

from railcast.accounts.models import User
from railcast.scenarios.models import File, Right, Scenario, Share, Trip, Version

_Row = TypeVar("_Row", bound=Model)

_KEPT = " (kept for comparisons)"


@dataclass(frozen=True)
class Work:
    """One person's things of one kind."""

    user: str
    kind: str
    count: int


def work_lost_with(scenario: Scenario) -> list[Work]:
    """What deleting the scenario deletes. Higher layers own those models, hence the names."""
    kept = _runs_kept(scenario).values("id")
    runs = _rows("runs.Run").filter(Q(version__scenario=scenario) | Q(home=scenario))
    runs = runs.exclude(id__in=kept)
    sweeps = _rows("comparisons.Sweep").filter(Q(base__in=runs) | Q(scenario=scenario))
    kinds = {
        "version": scenario.versions.all(),
        "run": runs.filter(days=[]),
        "comparison": _comparisons(runs),
        "sweep": sweeps,
        "assessment": _rows("schedules.Assessment").filter(scenario=scenario),
        "recording": _rows("recordings.Recording").filter(scenario=scenario),
        "observed table": _rows("observations.ObservedSet").filter(version__scenario=scenario),
        "calibration": _studies(scenario).filter(kind="calibration"),
        "advised timetable": _studies(scenario).filter(kind="advice"),
        "capacity report": _studies(scenario).filter(kind="capacity"),
        "co-simulation": _rows("federations.Cosimulation").filter(version__scenario=scenario),
        "read-only link": _rows("runs.ResultLink").filter(run__in=runs),
    }
    return _counted(kinds)


def work_kept_from(scenario: Scenario) -> list[Work]:
    runs = _runs_kept(scenario)
    sweeps = _rows("comparisons.Sweep").filter(base__in=runs)
    return _counted({"comparison": _comparisons(runs), "sweep": sweeps})


def lock_recording(scenario: Scenario) -> None:
    """Keeps polls from adding to the scenario's recording until the transaction ends."""
    list(_rows("recordings.Recording").filter(scenario=scenario).select_for_update().values("id"))


def hand_over(scenario: Scenario) -> None:
    """Colleagues' comparisons and sweeps move onto archived copies of the versions that they use.

    The scenario and its runs must be locked.
    """
    runs, used = _runs_kept(scenario), defaultdict(set)
    for home, version in runs.values_list("home", "version"):
        used[home].add(version)
    for home in Scenario.objects.filter(id__in=used):
        keeper = Scenario.objects.create(
            name=scenario.name[: 120 - len(_KEPT)] + _KEPT,
            owner=home.owner,
            is_archived=True,
            open_to=Right.VIEW if home.open_to and scenario.open_to else 0,
        )
        # No team sees more than it did.
        for share in home.shares.all():
            if scenario.open_to or scenario.shares.filter(team=share.team_id).exists():
                Share.objects.create(scenario=keeper, team_id=share.team_id, right=Right.VIEW)
        versions = scenario.versions.filter(id__in=used[home.id]).order_by("number")
        for number, version in enumerate(versions, 1):
            _move(runs.filter(home=home, version=version), version, keeper, number)
            moved = keeper.versions.get(number=number)
            Scenario.objects.filter(id=home.id, base=version).update(base=moved)


def _move(runs: QuerySet[Any], version: Version, keeper: Scenario, number: int) -> None:
    change = f"Kept from {version}, which was deleted."
    copy = _like(version, scenario_id=keeper.id, number=number, change=change)
    copy.author = keeper.owner
    copy.save()
    File.objects.bulk_create(_like(file, version_id=copy.id) for file in version.files.all())
    for generation in version.generations.all():
        twin = _like(generation, version_id=copy.id)
        twin.save()
        trips = Trip.objects.filter(generation=generation)
        Trip.objects.bulk_create((_like(trip, generation_id=twin.id) for trip in trips), 500)
        runs.filter(generation=generation).update(generation=twin)
    runs.update(version=copy)


def _like(row: _Row, **changes: object) -> _Row:
    fields = (field.attname for field in row._meta.concrete_fields if field.attname != "id")
    return type(row)(**{name: getattr(row, name) for name in fields} | changes)


def _runs_kept(scenario: Scenario) -> QuerySet[Any]:
    """Its runs that a colleague's scenario uses as a base, if the colleague may still see it."""
    runs = _rows("runs.Run").filter(version__scenario=scenario)
    owners = User.objects.filter(id__in=runs.values("home__owner"))
    others = [u for u in owners if u != scenario.owner and scenario.allows(u, Right.VIEW)]
    return runs.filter(home__owner__in=others)


def _comparisons(runs: QuerySet[Any]) -> QuerySet[Any]:
    single = _rows("comparisons.Comparison").filter(sweep=None)
    return single.filter(Q(base__in=runs) | Q(variant__in=runs))


def _studies(scenario: Scenario) -> QuerySet[Any]:
    return _rows("studies.Study").filter(version__scenario=scenario).exclude(status="cancelled")


def _rows(model: str) -> QuerySet[Any]:
    rows: QuerySet[Any] = apps.get_model(model).objects.all()
    return rows


def _counted(kinds: dict[str, QuerySet[Any]]) -> list[Work]:
    work = []
    for kind, rows in kinds.items():
        author = "variant__author__username" if kind == "comparison" else "author__username"
        counts = Counter(rows.values_list(author, flat=True))
        work += [Work(user or "Railcast", kind, count) for user, count in counts.items()]
    return sorted(work, key=lambda each: each.user)
