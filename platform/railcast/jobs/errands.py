"""Has a worker make a file, such as an export or a report, while the request waits for it.

A model or a report may take minutes and gigabytes, which the web server could not limit or end.
"""

import threading
import time
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string

from railcast.health import is_stranded
from railcast.jobs.models import Errand
from railcast.jobs.queue import enqueue
from railcast.jobs.works import Work
from railcast.refusals import RefusedError
from simcore.findings import RailcastError

# Each takes the version and the argument, and returns bytes.
_MAKERS = {
    "network": "railcast.scenarios.exporting.make_network_file",
    "assumptions": "railcast.scenarios.assuming.make_assumed_files",
    "board": "railcast.scenarios.sketching.make_board",
    "sketch": "railcast.scenarios.sketching.make_sketch",
    "drawn_stops": "railcast.scenarios.stop_names.make_drawn_stops",
    "service_days": "railcast.scenarios.service_days.make_service_days",
    "result": "railcast.dashboards.downloads.make_result_file",
    "comparison": "railcast.comparisons.reporting.make_report",
    "fmu": "railcast.federations.exporting.make_fmu",
    "federation": "railcast.federations.checking.make_findings",
    "time_zone": "railcast.recordings.lifecycle.make_time_zone",
}
_KEPT_FOR = timedelta(minutes=10)
_LOOK_EVERY, _LOOK_AT_FIRST_EVERY = 0.1, 0.025  # s; the check of an edit is over in a moment
_LOOKS_FOR_EACH_PING = 100

_waiting = threading.BoundedSemaphore(10)  # requests at once, so other pages keep a thread


def made_by_a_worker(kind: str, version: int, argument: str = "", *, user: int | None) -> bytes:
    """Waits for the file. Call it outside a transaction, or no worker sees the errand."""
    if not _waiting.acquire(blocking=False):
        raise RefusedError("Many files are being made just now. Try again in a minute.")
    try:
        with transaction.atomic(durable=True):
            errand, is_new = Errand.objects.only("id").get_or_create(
                version_id=version, kind=kind, argument=argument
            )
            if is_new:
                enqueue("errand", errand.id, user=user)
        _wait_for(errand.id)
    finally:
        _waiting.release()
    errand = Errand.objects.get(id=errand.id)
    if errand.refusal:
        raise RefusedError(errand.refusal)
    return bytes(errand.result)


def forget_old_errands() -> None:
    Errand.objects.filter(ended__lt=timezone.now() - _KEPT_FOR).delete()


def _wait_for(number: int) -> None:
    since, looks = timezone.now(), 0
    while _pending(number).exists():
        time.sleep(_LOOK_AT_FIRST_EVERY if looks < _LOOKS_FOR_EACH_PING else _LOOK_EVERY)
        looks += 1
        if looks % _LOOKS_FOR_EACH_PING == 0 and is_stranded(since):
            raise RefusedError("No worker answers. Try again once an administrator starts one.")


def _pending(number: int) -> QuerySet[Errand]:
    return Errand.objects.filter(id=number, ended=None)


def _do(number: int) -> None:
    if errand := _pending(number).select_related("version").first():
        try:
            result = import_string(_MAKERS[errand.kind])(errand.version, errand.argument)
        except (RailcastError, RefusedError) as error:
            _give_up(number, str(error))
        else:
            _pending(number).update(ended=timezone.now(), result=result)


def _give_up(number: int, reason: str) -> None:
    _pending(number).update(ended=timezone.now(), refusal=reason)


ERRAND = Work(_do, _give_up, "errand", lambda number: _pending(number).exists())
