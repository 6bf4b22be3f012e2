"""Many rows at once: in with `COPY`, and out through SQLAlchemy Core."""

import struct
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, TypeAlias

import numpy as np
import psycopg
import sqlalchemy as sa
from django.db import connection, models
from numpy.typing import ArrayLike
from psycopg import sql

from railcast.database.base import keep_alive

Row: TypeAlias = sa.Row[*tuple[Any, ...]]

_FLOAT_ARRAY = "double precision[]"
_FLOAT_OID = psycopg.postgres.types["float8"].oid
_FLOAT_ITEM = np.dtype([("size", ">i4"), ("value", ">f8")])

_metadata = sa.MetaData()


def copy_rows(model: type[models.Model], rows: Iterable[Sequence[Any]]) -> None:
    """Inserts rows, with the model's columns in order, in Django's current transaction."""
    fields = model._meta.concrete_fields
    types = [field.db_type(connection) for field in fields]
    arrays = [place for place, kind in enumerate(types) if kind == _FLOAT_ARRAY]
    statement = sql.SQL("COPY {} ({}) FROM STDIN (FORMAT BINARY)").format(
        sql.Identifier(model._meta.db_table),
        sql.SQL(", ").join(sql.Identifier(str(field.column)) for field in fields),
    )
    with (
        connection.wrap_database_errors,
        connection.cursor() as cursor,
        cursor.copy(statement) as copy,
    ):
        copy.set_types(["bytea" if kind == _FLOAT_ARRAY else kind for kind in types])
        for row in map(list, rows):
            for place in arrays:
                row[place] = _binary_array(row[place])
            copy.write_row(row)


def _binary_array(floats: ArrayLike) -> bytes:
    """In PostgreSQL's binary form. psycopg would write a day's motion number by number."""
    items = np.empty(np.size(floats), _FLOAT_ITEM)
    items["size"], items["value"] = 8, floats
    # One dimension, no nulls, the type of the items, their number, and the first index.
    return struct.pack(">5i", 1, 0, _FLOAT_OID, len(items), 1) + items.tobytes()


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
