"""The first account, and a user's own."""

from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.views import LoginView
from django.db import connection, transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from railcast.accounts.first_account import opens_first_account
from railcast.accounts.forms import FirstAccountForm
from railcast.accounts.models import User, user_of

sign_in = LoginView.as_view(
    template_name="accounts/sign_in.html",
    extra_context={"has_users": lambda: User.objects.exists()},
)


@login_not_required
@transaction.atomic
def first_account(request: HttpRequest, token: str) -> HttpResponse:
    if request.method == "POST" and opens_first_account(token):
        with connection.cursor() as cursor:  # two at once must not both be first
            cursor.execute(f"LOCK TABLE {User._meta.db_table} IN EXCLUSIVE MODE")
    if not opens_first_account(token):
        return render(request, "accounts/link_used.html", status=404)
    form = FirstAccountForm(request.POST or None, instance=User(is_superuser=True))
    if form.is_valid():
        login(request, form.save(), "django.contrib.auth.backends.ModelBackend")
        return redirect("library")
    return render(request, "accounts/first_account.html", {"form": form})


def account(request: HttpRequest) -> HttpResponse:
    form = PasswordChangeForm(user_of(request), request.POST or None)
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, "Your password is changed.")
        return redirect("account")
    return render(request, "accounts/account.html", {"form": form})
