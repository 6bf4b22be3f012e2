"""Adds a user from the command line or the API."""

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError

from railcast.accounts.models import User


def add_user(name: str, password: str | None, *, is_admin: bool = False, email: str = "") -> User:
    """A user added without a password can sign in only with an API token."""
    user = User(username=name, email=email, is_superuser=is_admin)
    user.set_password(password)
    user.full_clean()
    if User.objects.filter(username__iexact=user.username).exists():
        raise ValidationError({"username": "A user with that username already exists."})
    if password is not None:
        validate_password(password, user)
    user.save()
    return user
