import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from playwright.sync_api import expect

import simcore
from tests.browsing import chromium

# Tests change limits that no key of the cache knows of. Those of the cache turn it on again.
os.environ.setdefault("RAILCAST_STAGE_CACHE", "off")
os.environ["RAILCAST_WORKER_NICE"] = "0"  # or the tests in other processes would starve a worker
pytest_plugins = ["tests.quick"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
_PATIENCE = 240_000  # ms; it only keeps a broken test from hanging
expect.set_options(timeout=_PATIENCE)


def pytest_collection_modifyitems(items):
    """The slow folders go first, so that the workers end together."""
    items.sort(key=lambda item: item.path.parent.name not in ("service", "cosim", "tests"))
    gc.freeze()  # every library is loaded by now, and need not be searched for garbage again


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "cases").is_dir():
        pytest.skip("needs the Kraków cases in ../shared")
    return folder


@pytest.fixture(scope="session")
def city_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples") / "city"
    simcore.write_example("city", folder)
    return folder


@pytest.fixture(scope="session")
def city(city_folder):
    """The morning peak."""
    return simcore.load_scenario(city_folder, {"timetable.from": "07:00", "timetable.to": "08:00"})


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def page(browser):
    """A page on which any script error or dialog fails the test."""
    problems = []
    with browser.new_context() as context:
        context.set_default_timeout(_PATIENCE)
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(error))
        page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
        yield page
    assert problems == []
