"""How much each user may store."""

from django.conf import settings
from django.db.models import Sum
from django.template.defaultfilters import filesizeformat

from railcast.accounts.models import User
from railcast.refusals import RefusedError
from railcast.scenarios.models import File


def quota_of(user: User) -> int:
    return settings.RAILCAST_QUOTA_BYTES if user.quota_mb is None else user.quota_mb << 20


def bytes_used(user: User) -> int:
    """The user's storage. Shared files count for each version, as its generation is as large."""
    stores = (
        (File.objects.filter(version__author=user), "size"),
        (user.run_set, "stored_bytes"),
        (user.observedset_set, "size"),
        (user.recording_set.filter(days__is_stored=False), "days__size"),
        (user.study_set, "files__size"),
        (user.cosimulation_set, "files__size"),
    )
    return sum(int(rows.aggregate(n=Sum(size, default=0))["n"]) for rows, size in stores)


def require_room(user: User | None, needed: int, what: str) -> int | None:
    """Returns the bytes that are free. In a transaction, they stay so until it ends."""
    if user is None:
        return None
    user = User.objects.select_for_update(no_key=True).get(id=user.id)
    free = max(quota_of(user) - bytes_used(user), 0)
    if needed > free:
        raise RefusedError(
            f"{what} would take {filesizeformat(needed)}, and {user} has {filesizeformat(free)} "
            f"left of {filesizeformat(quota_of(user))}. Delete old runs or scenarios, or ask an "
            "administrator for more."
        )
    return free
