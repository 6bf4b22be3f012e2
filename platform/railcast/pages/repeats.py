"""Carries out a form once, however often a double click or a reload sends it.

`{% csrf_token %}` gives each form a key of its own. A request with no key is always carried out.
"""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.db import Error, connection, transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.shortcuts import render
from django.utils import timezone

from railcast.pages.models import SentForm

FORM_KEY = "form_key"

_KEPT = timedelta(days=30)
_LOCKS = 0x464F524D  # sets these advisory locks apart from all others
_WRITES = ("INSERT", "UPDATE", "DELETE")


def forms_once(
    respond: Callable[[HttpRequest], HttpResponseBase],
) -> Callable[[HttpRequest], HttpResponseBase]:
    def once(request: HttpRequest) -> HttpResponseBase:
        # The user comes first, so that no stranger's upload is read.
        is_own = request.method == "POST" and request.user.is_authenticated
        if not (is_own and request.POST.get(FORM_KEY)):
            return respond(request)
        digest = _digest(request)
        with _locked(digest):
            if first := SentForm.objects.filter(digest=digest).first():
                return _answer_again(request, first)
            with _committed_writes() as writes:
                response = respond(request)
            if writes:  # a form that was refused may be tried again
                SentForm.objects.create(digest=digest, led_to=response.get("Location", ""))
                SentForm.objects.filter(sent__lt=timezone.now() - _KEPT).delete()
        return response

    return once


def _digest(request: HttpRequest) -> str:
    """Identifies a submission by its user, URL, values and files."""
    said = [request.user.pk, request.get_full_path(), sorted(request.POST.lists())]
    whole = hashlib.sha256(json.dumps(said).encode())
    for field, files in request.FILES.lists():
        for file in files:
            whole.update(json.dumps([field, file.name, file.size]).encode())
            for chunk in file.chunks():
                whole.update(chunk)
            file.seek(0)
    return whole.hexdigest()


@contextmanager
def _locked(digest: str) -> Iterator[None]:
    """Makes a second submission wait for the first. A web process that dies frees its lock."""
    key = [_LOCKS, int(digest[:7], 16)]
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s, %s)", key)
    try:
        yield
    finally:
        with suppress(Error), connection.cursor() as cursor:  # gone with its connection
            cursor.execute("SELECT pg_advisory_unlock(%s, %s)", key)


@contextmanager
def _committed_writes() -> Iterator[list[str]]:
    """Collects the committed SQL writes, as the status does not show if a form took effect."""
    writes: list[str] = []

    def watch(execute: Callable[..., Any], sql: Any, *arguments: Any) -> Any:
        result = execute(sql, *arguments)
        if (verb := str(sql).lstrip()[:6].upper()) in _WRITES:
            transaction.on_commit(lambda: writes.append(verb))
        return result

    with connection.execute_wrapper(watch):
        yield writes


def _answer_again(request: HttpRequest, first: SentForm) -> HttpResponse:
    """Repeats the first redirect. A page cannot be repeated: it may hold a secret."""
    if not first.led_to:
        return render(request, "form_repeated.html")
    messages.info(
        request,
        "That form was sent twice, and carried out once. To do the same again, load its page anew.",
    )
    return HttpResponseRedirect(first.led_to)
