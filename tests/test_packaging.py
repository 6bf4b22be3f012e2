"""What an installation outside the checkout gets."""

import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

import simcore

ROOT = Path(__file__).parents[1]
PLACES = {"simcore": "simcore", "platform/railcast": "railcast", "frontend": "railcast/frontend"}


def test_every_public_name_can_be_imported():
    assert all(getattr(simcore, name).__name__ == name for name in simcore.__all__)


def test_the_wheel_holds_every_file_of_the_packages_and_the_frontend(tmp_path):
    needed = {
        f"{place}/{file.relative_to(ROOT / source).as_posix()}"
        for source, place in PLACES.items()
        for file in (ROOT / source).rglob("[!.]*")
        if file.is_file() and "__pycache__" not in file.parts
    }
    [built] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(built) as wheel:
        assert needed - set(wheel.namelist()) == set()
    assert {".css", ".html", ".js", ".svg", ".toml"} <= {Path(name).suffix for name in needed}
