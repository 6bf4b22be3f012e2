"""The secret link that creates the first account, which `railcast serve` prints."""

from django.conf import settings
from django.utils.crypto import constant_time_compare, salted_hmac

from railcast.accounts.models import User


def has_administrator() -> bool:
    return User.objects.filter(is_superuser=True).exists()


def first_account_link() -> str | None:
    return None if has_administrator() else f"{settings.RAILCAST_URL}/welcome/{_token()}/"


def opens_first_account(token: str) -> bool:
    return constant_time_compare(token, _token()) and not has_administrator()


def _token() -> str:
    return salted_hmac("first account", "", algorithm="sha256").hexdigest()[:32]
