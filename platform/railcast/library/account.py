"""A user's own page: password, API tokens and storage."""

from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from railcast.accounts.forms import TokenForm
from railcast.accounts.models import Token, user_of
from railcast.runs.models import Run
from railcast.scenarios.quotas import bytes_used, quota_of


class _PasswordForm(PasswordChangeForm):
    """It is one part of a page, so it does not take the focus."""

    old_password = forms.CharField(
        label="Old password",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )


def account(request: HttpRequest) -> HttpResponse:
    form = _PasswordForm(user_of(request), request.POST or None)
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, "Your password is changed.")
        return redirect("account")
    return _page(request, form=form)


@require_POST
@never_cache
def make_token(request: HttpRequest) -> HttpResponse:
    form = TokenForm(request.POST)
    if not form.is_valid():
        return _page(request, token_form=form)
    return _page(request, secret=Token.issue(user_of(request), form.cleaned_data["name"])[1])


@require_POST
def revoke_token(request: HttpRequest, token_id: int) -> HttpResponse:
    get_object_or_404(user_of(request).tokens.all(), id=token_id).delete()
    messages.success(request, "The token no longer works.")
    return redirect("account")


def _page(request: HttpRequest, **more: object) -> HttpResponse:
    user = user_of(request)
    runs = Run.objects.visible_to(user).filter(author=user, stored_bytes__gt=0).listed()
    context = {
        "form": _PasswordForm(user),
        "token_form": TokenForm(),
        "used": bytes_used(user),
        "quota": quota_of(user),
        "largest_runs": runs.order_by("-stored_bytes")[:5],
    }
    return render(request, "accounts/account.html", context | more)
