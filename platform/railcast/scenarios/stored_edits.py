"""Reads and describes a version's edits, and lists what a new edit can refer to."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from railcast.scenarios.atlas import survey_of
from railcast.scenarios.models import Generation, Version
from simcore.atlas.survey import Survey
from simcore.edits.edit import ROADS, TRAMS, Edit
from simcore.edits.file import read_edits
from simcore.edits.kinds import KINDS
from simcore.findings import Findings
from simcore.inputs.files.recognition import EDITS
from simcore.kpis.calculator import KPIS
from simcore.results.roads import SHOWN_ROAD_KPIS


@dataclass(frozen=True)
class Choices:
    """What an edit can name in a scenario."""

    lines: list[str] = field(default_factory=list)
    stops: list[tuple[str, str]] = field(default_factory=list)  # each with its title
    vehicle_types: list[str] = field(default_factory=list)
    roads: dict[str, list[str]] = field(default_factory=dict)  # by what a field names
    features: Sequence[str] = (TRAMS,)

    @property
    def kinds(self) -> dict[str, type[Edit]]:
        """The kinds of edit that have something to change here, but for those made on the map."""
        kinds = ((name, kind) for name, kind in KINDS.items() if kind.stage != "design")
        return {name: kind for name, kind in kinds if {*kind.needs} <= {*self.features}}

    @property
    def kpis(self) -> list[str]:
        """The KPIs that this scenario's runs give."""
        given = {TRAMS: KPIS, ROADS: SHOWN_ROAD_KPIS}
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
    titles = dict(choices_of(version).stops) if edits else {}
    return [edit.describe(titles) for edit in edits]


def _last_runnable(version: Version) -> Generation | None:
    """Of the last version up to this one that could run, or else of its base."""
    runnable = Generation.objects.exclude(choices={}).only("choices")
    runnable = runnable.order_by("version__number", "id")
    own = runnable.filter(version__scenario=version.scenario, version__number__lte=version.number)
    return own.last() or runnable.filter(version__variants=version.scenario).last()
