"""Keep-alives end the session of a worker whose machine vanished, which frees its jobs."""

from typing import Any

import psycopg
from django.db.backends.postgresql import base

_KEEP_ALIVES = {"tcp_keepalives_idle": 30, "tcp_keepalives_interval": 10, "tcp_keepalives_count": 3}


def keep_alive(session: psycopg.Connection[Any]) -> None:
    """Sets keep-alives that the URL does not set. By SET, as PgBouncer refuses `options`."""
    own = session.info.options
    wanted = [f"SET {name} = {value}" for name, value in _KEEP_ALIVES.items() if name not in own]
    with psycopg.Cursor(session) as cursor:
        cursor.execute("; ".join(wanted))
    session.commit()


class DatabaseWrapper(base.DatabaseWrapper):
    def get_new_connection(self, conn_params: dict[str, Any]) -> psycopg.Connection[Any]:
        session: psycopg.Connection[Any] = super().get_new_connection(conn_params)
        keep_alive(session)
        return session
