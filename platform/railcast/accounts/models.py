from typing import cast

from django.contrib.auth.models import AbstractUser
from django.http import HttpRequest


class User(AbstractUser):
    """An administrator is Django's superuser, and manages accounts."""

    class Meta:
        ordering = ("username",)


def user_of(request: HttpRequest) -> User:
    """For a view that needs signing in, as all do unless they say otherwise."""
    return cast(User, request.user)
