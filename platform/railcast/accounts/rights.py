"""Ends the read-only links and mailed reports of users who lose access to a scenario."""

from contextlib import AbstractContextManager
from typing import cast

from django.utils.module_loading import import_string

_WATCHER = "railcast.library.recipients.ending_what_lapses"  # by name, since it builds on this app


def changing_rights() -> AbstractContextManager[None]:
    """A transaction for changing a team, an account or sharing. It ends what lapses."""
    return cast(AbstractContextManager[None], import_string(_WATCHER)())
