"""How far a planner has come with a version: the latest result of each kind."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.db.models import Q

from railcast.accounts.models import User
from railcast.comparisons.models import Comparison
from railcast.jobs.models import Status
from railcast.observations.access import sets_of
from railcast.observations.models import ObservedSet
from railcast.runs.models import Run
from railcast.scenarios.models import Right, Version
from railcast.studies.access import studies_of
from railcast.studies.models import Study
from simcore.results.trust.verdict import Trust

_FRUITLESS = (Status.FAILED, Status.CANCELLED)


class Answer(NamedTuple):
    title: str
    words: str
    url: str
    trust: Trust
    version: Version  # that it is of


@dataclass(frozen=True)
class Standing:
    """The run is the version's own. The rest may be of any version of its scenario."""

    version: Version
    user: User

    @cached_property
    def can_edit(self) -> bool:
        return self.version.scenario.allows(self.user, Right.EDIT)

    @cached_property
    def base(self) -> Version | None:
        """What it is a variant of, if the user may see that."""
        base = self.version.scenario.base
        return base if base and base.scenario.allows(self.user, Right.VIEW) else None

    @cached_property
    def run(self) -> Run | None:
        """A comparison's base that is still under way does not displace an answer."""
        runs = Run.objects.visible_to(self.user).simulated().filter(version=self.version)
        runs = runs.exclude(status__in=_FRUITLESS).listed()
        is_base = Q(id__in=Comparison.objects.values("base"))
        return runs.filter(Q(status=Status.DONE) | ~is_base).first() or runs.first()

    @cached_property
    def observed(self) -> ObservedSet | None:
        return sets_of(self.version.scenario).filter(status=Status.DONE).first()

    @cached_property
    def comparison(self) -> Comparison | None:
        """A variant's own, or else that of a variant with this scenario."""
        found = Comparison.objects.visible_to(self.user).exclude(status=Status.FAILED).listed()
        if self.base:
            return found.filter(variant__version=self.version).last()
        scenario = self.version.scenario
        against = found.filter(base__version__scenario=scenario)
        return against.exclude(variant__version__scenario=scenario).last()

    @cached_property
    def studies(self) -> dict[str, Study]:
        """By kind."""
        studies = studies_of(self.version.scenario).exclude(status__in=_FRUITLESS)
        return {each.kind: each for each in studies.order_by("kind", "-id").distinct("kind")}

    def answers(self) -> list[Answer]:
        """Those of comparisons and studies, in the order of the steps."""
        answers = [
            Answer(s.get_kind_display(), s.answer, s.get_absolute_url(), s.trust, s.version)
            for s in map(self.studies.get, Study.Kind)
            if s and s.status == Status.DONE
        ]
        if (idea := self.comparison) and idea.status == Status.DONE:
            words = f"{idea.name or idea.variant.version.scenario}. {idea.conclusion}"
            side = idea.variant if self.base else idea.base
            answer = Answer("Idea", words, idea.get_absolute_url(), idea.trust, side.version)
            answers.insert(sum(each.title == "Calibration" for each in answers), answer)
        return answers
