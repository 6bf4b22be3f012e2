from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import simcore

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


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
