"""Who gets a scenario's results without signing in: read-only links and report addresses."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.db import transaction
from django.db.models import Q, QuerySet
from django.db.models.functions import Lower

from railcast.accounts.models import User
from railcast.runs.models import ResultLink
from railcast.scenarios.models import Right, Scenario
from railcast.schedules.models import Assessment
from simcore.outside import host_of

WEBHOOK = "webhook"


@dataclass(frozen=True)
class Address:
    """`key` is a mail address or `WEBHOOK`, whose own address may hold a secret."""

    assessment: Assessment
    key: str

    def __str__(self) -> str:
        is_hook = self.key == WEBHOOK
        return f"A webhook at {host_of(self.assessment.webhook)}" if is_hook else self.key


def links_to(scenario: Scenario) -> QuerySet[ResultLink]:
    """The read-only links to its runs, including those in others' comparisons and sweeps."""
    links = ResultLink.objects.filter(Q(run__version__scenario=scenario) | Q(run__home=scenario))
    return links.select_related("author")


def addresses_of(scenario: Scenario) -> list[Address]:
    return [
        Address(assessment, key)
        for assessment in scenario.assessments.select_related("author")
        for key in [*assessment.emails, *([WEBHOOK] if assessment.webhook else [])]
    ]


@transaction.atomic
def remove_address(assessment_id: int, key: str) -> None:
    """Updates the row directly, since `save` would skip an assessment that is due."""
    stored = Assessment.objects.select_for_update(no_key=True).filter(id=assessment_id)
    if key == WEBHOOK:
        stored.update(webhook="")
    else:
        for emails in stored.values_list("emails", flat=True):
            stored.update(emails=[each for each in emails if each.lower() != key.lower()])


@contextmanager
def ending_what_lapses() -> Iterator[None]:
    """Afterwards ends the links of those who lost edit rights, and mail to ex-viewers."""
    with transaction.atomic():
        before = _readers_by_mail()
        yield
        for assessment_id, address in before - _readers_by_mail():
            remove_address(assessment_id, address)
        for author in User.objects.filter(id__in=ResultLink.objects.values("author")):
            own = _open_to(author, Right.EDIT)
            links = ResultLink.objects.filter(author=author)
            links.exclude(run__home__in=own, run__version__scenario__in=own).delete()


def _readers_by_mail() -> set[tuple[int, str]]:
    """Each assessment with the addresses on it whose accounts may see its scenario."""
    listed = {
        (assessment_id, address.lower())
        for assessment_id, emails in Assessment.objects.values_list("id", "emails")
        for address in emails
    }
    users = User.objects.alias(address=Lower("email")).filter(address__in={a for _, a in listed})
    return listed & {
        (assessment.id, user.email.lower())
        for user in users
        for assessment in Assessment.objects.filter(scenario__in=_open_to(user, Right.VIEW)).only(
            "id"
        )
    }


def _open_to(user: User, right: Right) -> QuerySet[Scenario]:
    return Scenario.objects.allowing(user, right) if user.is_active else Scenario.objects.none()
