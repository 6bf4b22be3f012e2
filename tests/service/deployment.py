"""The commands of docker/compose.yaml as separate processes, on separately started servers."""

from contextlib import ExitStack
from pathlib import Path

import psycopg
import yaml

from railcast.embedded import postgres, valkey
from railcast.embedded.folder import DataFolder
from railcast.embedded.supervisor import Supervisor
from tests.service.installation import Command, wait_for
from tests.service.program import Program

COMPOSE = yaml.safe_load((Path(__file__).parents[2] / "docker" / "compose.yaml").read_text())


class Deployment(ExitStack):
    def __init__(self, home):
        super().__init__()
        self.home, self.folder = home, DataFolder(home / "servers")
        self.environment = {
            "DATABASE_URL": postgres.database_url(self.folder),
            "REDIS_URL": valkey.redis_url(self.folder),
        }
        assert self.environment.keys() == COMPOSE["x-railcast"]["environment"].keys()
        self.servers = {"postgres": Supervisor(), "redis": Supervisor()}

    def __enter__(self):
        for name, server in self.servers.items():
            self.enter_context(server)
            self.start_server(name)
        self.web, self.scheduler = (
            self.start("web", "--host", "127.0.0.1", "--port", "0"),
            self.start("scheduler"),
        )
        token = self.web.railcast("user", "add", "planner", check=True).stdout.splitlines()[-1]
        self.api = Program(self.web.url, token)
        return self

    def start(self, service, *more):
        _, *arguments = COMPOSE["services"][service]["command"]
        return self.enter_context(
            Command(self.home / service, *arguments, *more, **self.environment)
        )

    def start_server(self, name):
        self.servers[name].start(
            {"postgres": postgres.postgres, "redis": valkey.valkey}[name](self.folder)
        )

    def stop_server(self, name):
        self.servers[name].__exit__()

    def wait_until_healthy(self):
        wait_for(lambda: self.api.get(f"{self.web.url}/healthz").status_code == 200)

    def sql(self, statement, *values):
        with psycopg.connect(self.environment["DATABASE_URL"]) as connection:
            cursor = connection.execute(statement, values or None)
            return cursor.fetchall() if cursor.description else cursor.rowcount
