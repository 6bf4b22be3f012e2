"""A backup is a PostgreSQL dump, since the database holds the files too."""

import os
import subprocess
import tempfile
from pathlib import Path

from django.db import connection
from psycopg.conninfo import make_conninfo

from railcast.embedded.folder import ServiceError
from railcast.embedded.postgres import BINARIES

_USERS = "accounts_user"


def write_backup(file: Path) -> None:
    """It appears whole or not at all, and only its owner can read it."""
    if _USERS not in connection.introspection.table_names():
        raise ServiceError(
            "there is no installation here to back up. Check --data or DATABASE_URL."
        )
    try:
        with tempfile.TemporaryDirectory(prefix=".railcast-", dir=file.parent) as scratch:
            dump = Path(scratch, "dump")
            dump.touch(0o600)
            _run("pg_dump", "--format=custom", "--compress=1", f"--file={dump}", _database())
            dump.replace(file)
    except OSError as error:
        raise ServiceError(f"cannot write {file}: {error.strerror}.") from None


def restore_backup(file: Path) -> None:
    """An installation with no account counts as empty, and loses its example."""
    source = str(file.resolve())
    if not file.is_file():
        raise ServiceError(f"there is no file {file}.")
    if _USERS not in _run("pg_restore", "--list", source):
        raise ServiceError(f"{file} is not a backup of Railcast.")
    _run("pg_restore", f"--file={os.devnull}", source)  # reads it all, before anything is dropped
    with connection.cursor() as cursor:
        tables = connection.introspection.table_names()
        if tables and (_USERS not in tables or cursor.execute(f"SELECT FROM {_USERS}").rowcount):
            raise ServiceError("this installation is not empty. Restore into a new one.")
        others = cursor.execute(
            "SELECT FROM pg_stat_activity WHERE datname = current_database() "
            "AND backend_type = 'client backend' AND pid <> pg_backend_pid()"
        )
        if others.rowcount:
            raise ServiceError("the service is running on this database. Stop it first.")
        for table in tables:
            cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)} CASCADE")
    options = ["--single-transaction", "--no-owner", "--no-privileges"]
    _run("pg_restore", *options, _database(), source)


def _database() -> str:
    own = connection.get_connection_params()
    texts = {k: str(v) for k, v in own.items() if isinstance(v, str | int) and k != "password"}
    return f"--dbname={make_conninfo(**texts)}"


def _run(program: str, *arguments: str) -> str:
    """The password goes by the environment, where other users cannot see it."""
    folder = BINARIES
    if connection.pg_version >= 170_000:  # type: ignore[attr-defined]
        folder = BINARIES.parents[1] / "pginstall18" / "bin"  # older tools refuse a newer server
    password = connection.settings_dict["PASSWORD"]
    done = subprocess.run(
        [folder / program, *arguments],
        env=os.environ | ({"PGPASSWORD": password} if password else {}),
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise ServiceError(f"{program} failed:\n{done.stderr.strip()}")
    return done.stdout
