"""Sends an outcome to its recipients, and tries again where that fails."""

import logging
from collections.abc import Callable
from datetime import timedelta
from functools import partial

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from railcast.accounts.models import User
from railcast.jobs.queue import enqueue
from railcast.jobs.works import Work
from railcast.scenarios.models import Right, Scenario
from railcast.schedules import outside
from railcast.schedules.models import Outcome
from simcore.outside import OutsideError

logger = logging.getLogger(__name__)

FETCHED = "Fetched a new timetable from"

_RETRY_MINUTES = (1, 5, 30, 120)


def queue_delivery(outcome_id: int) -> None:
    enqueue("outcome.deliver", outcome_id)


@transaction.atomic
def retry_deliveries() -> None:
    due = Outcome.objects.filter(deliver_at__lte=timezone.now())
    for outcome in due.select_for_update(skip_locked=True, no_key=True):
        outcome.deliver_at = None
        outcome.save()
        queue_delivery(outcome.id)


def recalibration_of(outcome: Outcome) -> dict[str, object] | None:
    """As the webhook and the API give it. None if none was asked for."""
    note, status = outcome.recalibration_note, outcome.recalibration
    return {"status": status, "message": note, "study": outcome.study_id} if status else None


def _deliver(outcome_id: int) -> None:
    """Sends to each recipient, noting each success at once so that a retry skips it."""
    stored = Outcome.objects.filter(id=outcome_id)
    if not (outcome := stored.first()):
        return
    assessment = outcome.assessment
    senders: dict[str, Callable[[], None]] = {
        a: partial(_mail, outcome, a) for a in assessment.emails
    }
    if assessment.webhook:
        senders["webhook"] = partial(outside.post, assessment.webhook, _payload(outcome))
    if assessment.is_stopped:
        senders = {a: send for a, send in senders.items() if _is_a_reader(a, assessment.scenario)}
    for recipient, send in senders.items():
        if outcome.deliveries.get(recipient) != "":
            try:
                send()
                outcome.deliveries[recipient] = ""
            except (OutsideError, OSError, ValueError) as error:
                outcome.deliveries[recipient] = str(error) or type(error).__name__
                logger.warning("%s: not sent to %s: %r", outcome, recipient, str(error))
            stored.update(deliveries=outcome.deliveries)
    attempts = outcome.delivery_attempts
    if any(map(outcome.deliveries.get, senders)) and attempts < len(_RETRY_MINUTES):
        again = timezone.now() + timedelta(minutes=_RETRY_MINUTES[attempts])
        stored.update(delivery_attempts=attempts + 1, deliver_at=again)


def _is_a_reader(address: str, scenario: Scenario) -> bool:
    """Whether the address is that of an active user who may see the scenario."""
    accounts = User.objects.filter(email__iexact=address)
    return any(user.is_active and scenario.allows(user, Right.VIEW) for user in accounts)


def _mail(outcome: Outcome, address: str) -> None:
    if not settings.EMAIL_HOST:
        raise OutsideError("No mail server is set. An administrator can set RAILCAST_MAIL_URL.")
    send_mail(f"[Railcast] {_title(outcome)}", _text(outcome), None, [address])


def _title(outcome: Outcome) -> str:
    return " ".join(f"{outcome.assessment.name}. {outcome.summary}".split())


def _text(outcome: Outcome) -> str:
    checks = [f"{'Met' if c.is_met else 'BROKEN'}. {c}" for c in outcome.listed_checks]
    comparison = outcome.comparison
    parts = [
        f"{_title(outcome)}.\nScenario: {outcome.version or outcome.assessment.scenario}",
        _what_was_fetched(outcome),
        outcome.recalibration_note,
        outcome.error,
        "" if outcome.trust.is_unsound else "\n".join(checks),
        outcome.run.events_in_words if outcome.run else "",
        str(outcome.trust) if outcome.trust.is_judged else "",
        f"Against the last assessment: {comparison.trend}" if comparison else "",
        str(outcome.footing or (outcome.version.calibration if outcome.version else "")),
        settings.RAILCAST_URL + outcome.assessment.get_absolute_url(),
    ]
    return "\n\n".join(filter(None, parts))


def _what_was_fetched(outcome: Outcome) -> str:
    """The note on a fetched timetable, but only in the first report on that version."""
    version = outcome.study.version if outcome.study else outcome.version
    if not version or not version.change.startswith(FETCHED):
        return ""
    earlier = outcome.assessment.outcomes.filter(id__lt=outcome.id)
    is_known = earlier.filter(Q(version=version) | Q(study__version=version)).exists()
    return "" if is_known else version.change


def _payload(outcome: Outcome) -> dict[str, object]:
    assessment = outcome.assessment
    return {
        "id": outcome.id,
        "assessment": assessment.id,
        "name": assessment.name,
        "scenario": assessment.scenario_id,
        "version": outcome.version.number if outcome.version else None,
        "calibrated": bool(outcome.version and outcome.version.is_calibrated),
        "recalibrated": outcome.is_recalibrated,
        "recalibration": recalibration_of(outcome),
        "varies": outcome.footing.varies if outcome.footing else None,
        "run": outcome.run_id,
        "due": outcome.due.isoformat(),
        "status": outcome.status,
        "error": outcome.error,
        "trust": outcome.stored_trust,
        "checks": outcome.checks,
        "url": settings.RAILCAST_URL + assessment.get_absolute_url(),
        "text": _text(outcome),
    }


def _give_up(outcome_id: int, reason: str) -> None:
    if outcome := Outcome.objects.filter(id=outcome_id).first():
        outcome.deliveries["all others"] = reason
        outcome.save()


DELIVER = Work(_deliver, _give_up, "outcome")
