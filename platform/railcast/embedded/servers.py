"""Which servers are embedded, and which the environment names."""

import os

from railcast.embedded import postgres, valkey
from railcast.embedded.folder import DataFolder
from railcast.embedded.supervisor import Part


def database_url(folder: DataFolder) -> str:
    return os.environ.get("DATABASE_URL") or postgres.database_url(folder)


def redis_url(folder: DataFolder) -> str:
    return os.environ.get("REDIS_URL") or valkey.redis_url(folder)


def embedded_servers(folder: DataFolder) -> list[Part]:
    servers = {"DATABASE_URL": postgres.postgres, "REDIS_URL": valkey.valkey}
    return [server(folder) for variable, server in servers.items() if not os.environ.get(variable)]
