"""Many rows at once: in with `COPY`, and out through SQLAlchemy Core."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, TypeAlias

import psycopg
import sqlalchemy as sa
from django.db import connection, models
from psycopg import sql

from railcast.database.base import keep_alive

Row: TypeAlias = sa.Row[*tuple[Any, ...]]

_metadata = sa.MetaData()


def copy_rows(model: type[models.Model], rows: Iterable[Sequence[object]]) -> None:
    """Inserts rows, with the model's columns in order, in Django's current transaction."""
    fields = model._meta.concrete_fields
    statement = sql.SQL("COPY {} ({}) FROM STDIN (FORMAT BINARY)").format(
        sql.Identifier(model._meta.db_table),
        sql.SQL(", ").join(sql.Identifier(str(field.column)) for field in fields),
    )
    with (
        connection.wrap_database_errors,
        connection.cursor() as cursor,
        cursor.copy(statement) as copy,
    ):
        copy.set_types([field.db_type(connection) for field in fields])
        for row in rows:
            copy.write_row(row)


@cache
def table_of(model: type[models.Model]) -> sa.Table:
    """A SQLAlchemy table derived from the model, so Django's migrations alone define it."""
    columns: list[sa.Column[Any]] = [sa.Column(f.column) for f in model._meta.concrete_fields]
    return sa.Table(model._meta.db_table, _metadata, *columns)


def fetch(query: sa.Select[*tuple[Any, ...]]) -> Sequence[Row]:
    """Runs the query on another connection, so it sees only committed rows."""
    with _engine().connect() as reader:
        return reader.execute(query).all()


class _BinaryCursor(psycopg.Cursor[Any]):
    """Reads in binary format, which is several times faster for bytes and arrays."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.format = psycopg.pq.Format.BINARY


@cache
def _engine() -> sa.Engine:
    parameters = connection.get_connection_params() | {"cursor_factory": _BinaryCursor}
    del parameters["context"]
    engine = sa.create_engine(
        "postgresql+psycopg://",
        connect_args=parameters,
        isolation_level="AUTOCOMMIT",
        pool_pre_ping=True,
        pool_size=2,
    )
    sa.event.listen(engine, "connect", lambda session, _: keep_alive(session))
    return engine
