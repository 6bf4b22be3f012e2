"""The page that asks before something is deleted."""

from collections.abc import Callable
from typing import Protocol

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render


class HasPage(Protocol):
    def get_absolute_url(self) -> str: ...


def confirmed_deletion(
    request: HttpRequest,
    subject: HasPage,
    name: str,
    loss: str,
    delete: Callable[[], object],
    then: HasPage | str,
) -> HttpResponse:
    if request.method != "POST":
        return render(request, "delete.html", {"subject": subject, "name": name, "loss": loss})
    delete()
    messages.success(request, f"Deleted {name}.")
    return redirect(then if isinstance(then, str) else then.get_absolute_url())
