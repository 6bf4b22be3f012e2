"""One installation serves all tests of a process, which can also reach its database."""

import itertools
import os
import shutil
import tempfile
from pathlib import Path

import django
import pytest
from django.contrib.auth import get_user_model
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.db import connections
from django.test import Client

from railcast.management import use_settings
from tests.building import EIGHT, HALTING, straight_line
from tests.service.installation import serve
from tests.service.outside import Outside
from tests.service.program import Program
from tests.service.visitor import PASSWORD, Visitor

_HOME = Path(tempfile.mkdtemp(prefix="railcast-tests-"))
_NUMBERS = itertools.count(1)

for _name in ("DATABASE_URL", "REDIS_URL"):
    os.environ.pop(_name, None)
os.environ["RAILCAST_DATA"] = str(_HOME / "data")
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"  # Playwright keeps an event loop in this thread
use_settings()
django.setup()


def pytest_unconfigure():
    shutil.rmtree(_HOME, ignore_errors=True)


@pytest.fixture(scope="session")
def outside():
    with Outside() as servers:
        yield servers


@pytest.fixture(scope="session")
def service(outside):
    settings = {"RAILCAST_UPLOAD_MB": "3", "RAILCAST_ACTIVE_RUNS": "4", **outside.settings}
    settings |= {"RAILCAST_RECORDED_DAY_MB": "1", "RAILCAST_RECORDINGS": "2"}
    with serve(_HOME / "data", **settings) as command:
        Visitor(command.url).create_first_account(command.first_link)
        yield command
        connections.close_all()
    assert "Traceback" not in command.output


@pytest.fixture(scope="session")
def new_user(service):
    """Gives a signed-in visitor with an `api`. A real sign-in is slow, and has its own tests."""
    password = PBKDF2PasswordHasher().encode(PASSWORD, "salt" * 6)

    def add(**fields):
        name = f"planner{next(_NUMBERS)}"
        user = get_user_model().objects.create(username=name, password=password, **fields)
        client, visitor = Client(), Visitor(service.url)
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        visitor.cookies["sessionid"], visitor.user = client.cookies["sessionid"].value, user
        visitor.api = Program(service.url, user.tokens.model.issue(user, "tests")[1])
        return visitor

    return add


@pytest.fixture
def planner(new_user):
    return new_user()


@pytest.fixture
def signed_in(page, planner, service):
    """The browser, as `planner`."""
    cookie = {"name": "sessionid", "value": planner.cookies["sessionid"], "url": service.url}
    page.context.add_cookies([cookie])
    return page


@pytest.fixture
def shuttle():
    """Six trips of 70.33 s to B and as long to C, with random halts of about 20 s."""
    plan = straight_line(2000, A=100, B=900, C=1700)
    for number in range(6):
        plan.trip(f"T{number}", "ABC", at=EIGHT + 600 * number, step=60)
    return plan.table("halting", HALTING, "*,*,lognormal,20,8,,")


@pytest.fixture
def city_files(city_folder):
    return {file.name: file.read_bytes() for file in city_folder.iterdir()}
