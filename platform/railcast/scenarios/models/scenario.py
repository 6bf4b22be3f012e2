"""A scenario in the library, and who may do what with it."""

from collections.abc import Iterable
from enum import IntEnum
from functools import cached_property
from typing import TYPE_CHECKING

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse

from railcast.accounts.models import Team, User
from simcore.names import searchable

if TYPE_CHECKING:
    from railcast.scenarios.models.version import Version

_MOST_TAGS, _LONGEST_TAG = 20, 40


class Right(IntEnum):
    VIEW = 1
    EDIT = 2  # also to run
    MANAGE = 3  # to share, archive and delete


def tidy_tags(tags: Iterable[str]) -> list[str]:
    tidy = sorted({" ".join(tag.lower().split()) for tag in tags} - {""})
    if len(tidy) > _MOST_TAGS or any(len(tag) > _LONGEST_TAG for tag in tidy):
        raise ValidationError(f"Give at most {_MOST_TAGS} tags, of {_LONGEST_TAG} letters each.")
    return tidy


class ScenarioQuerySet(models.QuerySet["Scenario"]):
    def allowing(self, user: User, right: Right) -> "ScenarioQuerySet":
        """The one place that decides who may do what. Administrators own the example."""
        shares = Share.objects.filter(team__memberships__user=user, right__gte=right)
        allowed = Q(owner=user) | Q(open_to__gte=right) | Q(id__in=shares.values("scenario"))
        return self.filter(allowed | Q(owner=None) if user.is_superuser else allowed)

    def matching(self, words: str = "", tag: str = "") -> "ScenarioQuerySet":
        found = self.filter(tags__contains=[tag]) if tag else self
        if not (sought := searchable(words).split()[:10]):
            return found
        # Not in SQL, where taking accents off needs an extension that a database may lack.
        rows = found.values_list("id", "name", "owner__username", "tags")
        texts = {key: searchable(" ".join([name, by or "", *tags])) for key, name, by, tags in rows}
        return found.filter(id__in=[key for key in texts if all(w in texts[key] for w in sought)])


class Scenario(models.Model):
    name = models.CharField(max_length=120)
    tags = ArrayField(models.CharField(max_length=_LONGEST_TAG), default=list, blank=True)
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True)
    open_to = models.PositiveSmallIntegerField(default=0)  # the `Right` that every user has
    is_archived = models.BooleanField(default=False)
    base = models.ForeignKey(  # of a what-if variant
        "Version", models.SET_NULL, null=True, blank=True, related_name="variants"
    )
    changed = models.DateTimeField(auto_now=True)

    objects = ScenarioQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("scenario", args=[self.id])

    @cached_property
    def newest(self) -> "Version":
        return self.versions.latest()

    def allows(self, user: User, right: Right) -> bool:
        return Scenario.objects.allowing(user, right).filter(id=self.id).exists()


class Share(models.Model):
    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="shares")
    team = models.ForeignKey(Team, models.CASCADE)
    right = models.PositiveSmallIntegerField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=["scenario", "team"], name="one_share"),)

    def __str__(self) -> str:
        return f"{self.scenario} with {self.team}"
