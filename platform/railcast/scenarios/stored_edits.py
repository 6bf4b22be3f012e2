"""Reads and describes a version's edits, and lists what a new edit can refer to."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Q

from railcast.scenarios.atlas import survey_of
from railcast.scenarios.models import Generation, Version
from simcore.atlas.survey import Survey
from simcore.edits.edit import ROADS, TRAMS, Edit
from simcore.edits.file import read_edits
from simcore.edits.kinds import KINDS
from simcore.edits.light_priority import LightPriority
from simcore.edits.stops import AddStop
from simcore.edits.times import TimesEdit
from simcore.edits.wording import Wording
from simcore.findings import Findings
from simcore.inputs.files.recognition import EDITS
from simcore.kpis.calculator import STOP_KPIS, TRAM_KPIS
from simcore.kpis.efforts import TOTAL_KPIS
from simcore.results.roads import SHOWN_ROAD_KPIS


@dataclass(frozen=True)
class Choices:
    """What an edit can name in a scenario."""

    lines: list[str] = field(default_factory=list)
    stops: list[tuple[str, str]] = field(default_factory=list)  # each with its title
    places: list[tuple[str, str]] = field(default_factory=list)  # whole stops, with demand
    headings: list[tuple[str, str]] = field(default_factory=list)  # the stops that lines head for
    vehicle_types: list[str] = field(default_factory=list)
    roads: dict[str, list[str]] = field(default_factory=dict)  # by what a field names
    features: Sequence[str] = (TRAMS,)
    has_demand: bool = False
    has_prices: bool = False

    @property
    def kinds(self) -> dict[str, type[Edit]]:
        """The kinds of edit that have something to change here, but for those made on the map."""
        kinds = (
            (name, kind)
            for name, kind in KINDS.items()
            if kind.stage != "design" or issubclass(kind, TimesEdit)
        )
        return {name: kind for name, kind in kinds if {*kind.needs} <= {*self.features}}

    @property
    def kpis(self) -> list[str]:
        """The KPIs that this scenario's runs give."""
        totals = (kpi for kpi in TOTAL_KPIS if kpi != "cost" or self.has_prices)
        given = {
            TRAMS: (*(STOP_KPIS if self.has_demand else TRAM_KPIS), *totals),
            ROADS: SHOWN_ROAD_KPIS,
        }
        return [kpi for feature in self.features for kpi in given.get(feature, ())]


def choices_of(version: Version) -> Choices:
    generation = _last_runnable(version)
    return Choices(**generation.choices) if generation else Choices()


def survey_for(version: Version) -> Survey | None:
    """The map to place an edit on."""
    generation = _last_runnable(version)
    return survey_of(generation.id) if generation else None


def edits_of(version: Version, findings: Findings | None = None) -> list[Edit]:
    file = version.files.filter(role=EDITS).first()
    return read_edits(file.content.read(), findings or Findings()).edits if file else []


def describe_edits(version: Version, edits: Sequence[Edit]) -> list[str]:
    return list(map(_wording(version, edits).of, edits)) if edits else []


def tell_edits(version: Version, edits: Sequence[Edit]) -> list[str]:
    """Like `describe_edits`, but many edits of times share a sentence."""
    return _wording(version, edits).of_all(edits) if edits else []


def summarise_edits(version: Version, edits: Sequence[Edit]) -> list[str]:
    """Like `tell_edits`, and the platforms of one stop share a sentence too."""
    return list(_wording(version, edits).in_short(edits)) if edits else []


def _wording(version: Version, edits: Sequence[Edit]) -> Wording:
    """It also knows the stops that edits add or remove."""
    choices = choices_of(version)
    titles = dict(choices.stops)
    if not any(edit.stage == "design" or isinstance(edit, LightPriority) for edit in edits):
        return Wording(titles, dict(choices.places), {})
    drawn = _drawn_stops(version)
    new = (edit for edit in (*edits_of(version), *edits) if isinstance(edit, AddStop))
    names = {stop["id"]: stop["name"] for stop in drawn}
    titles = names | {edit.stop: edit.name or edit.stop for edit in new} | titles
    return Wording(titles, names, {stop["id"]: stop["point"] for stop in drawn})


def _drawn_stops(version: Version) -> list[dict[str, Any]]:
    """Those of its base and its first version too, which have any that an edit has removed."""
    scenario = version.scenario
    own = Q(version__scenario=scenario, version__number__in=[1, version.number])
    generations = Generation.objects.filter(own | Q(version=scenario.base_id)).order_by("id")
    return [s for stops in generations.values_list("survey__stops", flat=True) for s in stops or ()]


def _last_runnable(version: Version) -> Generation | None:
    """Of the last version up to this one that could run, or else of its base."""
    runnable = Generation.objects.exclude(choices={}).only("choices")
    runnable = runnable.order_by("version__number", "id")
    own = runnable.filter(version__scenario=version.scenario, version__number__lte=version.number)
    return own.last() or runnable.filter(version__variants=version.scenario).last()
