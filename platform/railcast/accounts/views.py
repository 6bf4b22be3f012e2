"""The first account, and signing in."""

from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.db import connection, transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from railcast.accounts.first_account import has_administrator, opens_first_account
from railcast.accounts.forms import FirstAccountForm
from railcast.accounts.models import User

sign_in = LoginView.as_view(
    template_name="accounts/sign_in.html",
    extra_context={"has_users": has_administrator},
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
