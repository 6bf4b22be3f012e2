"""A backup is a PostgreSQL dump, since the database holds the files too."""

import os
import re
import subprocess
import tempfile
from pathlib import Path

from django.db import connection
from psycopg.conninfo import make_conninfo

from railcast.embedded.folder import ServiceError
from railcast.embedded.postgres import binaries

_USERS = "accounts_user"
# The releases of PostgreSQL whose tools are at hand. They refuse a newer server, and its dumps.
_RELEASES = (16, 18)
_NEWEST = max(_RELEASES)


def write_backup(file: Path) -> None:
    """Writes the dump atomically, readable by its owner only."""
    if _USERS not in connection.introspection.table_names():
        raise ServiceError(
            "there is no installation here to back up. Check --data or DATABASE_URL."
        )
    if _server_release() > _NEWEST:
        raise ServiceError(
            f"the database is PostgreSQL {_server_release()}, and this Railcast backs up those up "
            f"to {_NEWEST}. Use that PostgreSQL's own pg_dump --format=custom, or upgrade Railcast."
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
    """Restores into an installation that has no account yet, replacing its example."""
    source = str(file.resolve())
    if not file.is_file():
        raise ServiceError(f"there is no file {file}.")
    if _USERS not in _contents(file):
        raise ServiceError(f"{file} is not a backup of Railcast.")
    _run("pg_restore", f"--file={os.devnull}", source)  # reads it all, before anything is dropped
    with connection.cursor() as cursor:
        tables = connection.introspection.table_names()
        if tables and (_USERS not in tables or cursor.execute(f"SELECT FROM {_USERS}").rowcount):
            raise ServiceError("this installation is not empty. Restore into a new one.")
        others = cursor.execute(  # but not those that lie unused in a pool, such as PgBouncer's
            "SELECT FROM pg_stat_activity WHERE datname = current_database() "
            "AND backend_type = 'client backend' AND pid <> pg_backend_pid() "
            "AND NOT (state = 'idle' AND query IN ('', 'DISCARD ALL'))"
        )
        if others.rowcount:
            raise ServiceError("the service is running on this database. Stop it first.")
        for table in tables:
            cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)} CASCADE")
    options = ["--single-transaction", "--no-owner", "--no-privileges"]
    _run("pg_restore", *options, _database(), source)


def _contents(file: Path) -> str:
    arguments = ("pg_restore", "--list", str(file.resolve()))
    try:
        return _run(*arguments)
    except ServiceError as error:
        if "unsupported version" not in str(error):
            raise
    try:
        header = _run(*arguments, release=_NEWEST)
    except ServiceError:
        header = ""
    if not (writer := re.search(r"Dumped by pg_dump version: (\d+)", header)):
        raise ServiceError(
            f"{file} was written by a PostgreSQL newer than {_NEWEST}, which this Railcast cannot "
            "read. Restore it with that PostgreSQL's own pg_restore, or upgrade Railcast."
        )
    raise ServiceError(
        f"{file} was written by the tools of PostgreSQL {writer[1]}, and this database is "
        f"PostgreSQL {_server_release()}, which cannot load it. Set DATABASE_URL to an empty "
        "database of PostgreSQL 17 or newer, and restore it there."
    )


def _server_release() -> int:
    return int(connection.pg_version) // 10_000  # type: ignore[attr-defined]


def _database() -> str:
    own = connection.get_connection_params()
    texts = {k: str(v) for k, v in own.items() if isinstance(v, str | int) and k != "password"}
    return f"--dbname={make_conninfo(**texts)}"


def _run(program: str, *arguments: str, release: int | None = None) -> str:
    """Runs a PostgreSQL tool. The password is passed in the environment, hidden from others."""
    release = release or min((r for r in _RELEASES if r >= _server_release()), default=_NEWEST)
    password = connection.settings_dict["PASSWORD"]
    done = subprocess.run(
        [binaries(release) / program, *arguments],
        env=os.environ | ({"PGPASSWORD": password} if password else {}),
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise ServiceError(f"{program} failed:\n{done.stderr.strip()}")
    return done.stdout
