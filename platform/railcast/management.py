"""Gets a process ready to use Django and the database."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import django
from django.core.management import call_command, execute_from_command_line
from django.db import InterfaceError, OperationalError, connection, connections

from railcast.embedded.folder import DataFolder, ServiceError
from railcast.embedded.servers import embedded_servers
from railcast.embedded.supervisor import Supervisor

_MIGRATION_LOCK = 7001
_MOST_HANDOVERS = 3

T = TypeVar("T")


def use_settings() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "railcast.settings")


def manage(arguments: list[str]) -> None:
    use_settings()
    try:
        with Supervisor() as supervisor:
            if not {"help", "--help", "-h", "version", "--version"} & set(arguments[1:] or ["-h"]):
                supervisor.start(*embedded_servers(DataFolder.chosen()))
            execute_from_command_line(arguments)
    except ServiceError as error:
        sys.exit(f"error: {error}")


@contextmanager
def installation() -> Iterator[Supervisor]:
    """Inside, the servers run and Django is set up. What was started here stops at the end."""
    use_settings()
    with Supervisor() as supervisor:
        supervisor.start(*embedded_servers(DataFolder.chosen()))
        django.setup()
        try:
            despite_handover(supervisor, connection.ensure_connection)
        except OperationalError as error:
            raise ServiceError(f"cannot reach the database. Check DATABASE_URL.\n{error}") from None
        try:
            yield supervisor
        finally:
            connections.close_all()


def despite_handover(supervisor: Supervisor, step: Callable[[], T]) -> T:
    """Does `step`. If another command's servers stop meanwhile, starts them and retries."""
    for _ in range(_MOST_HANDOVERS):
        if not supervisor.shares_servers:
            break
        try:
            return step()
        except (OperationalError, InterfaceError, ServiceError):
            connections.close_all()
            supervisor.restart_ended()
    return step()


def migrate() -> None:
    """Migrates under a lock, since several processes may start together after an upgrade."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
        cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
