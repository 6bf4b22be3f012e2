"""Positions in the service: a zip of messages, and a table with columns of its own."""

import gzip

from railcast.pages.downloads import zipped
from simcore.inputs.limits import MOST_FILES
from tests.building import drive
from tests.calibration.test_positions import TRIPS, bare, shuttle
from tests.fixing import CRS, in_degrees, messages_of, positions_of
from tests.service.observing import upload_observed
from tests.service.visitor import words


def test_a_zip_of_more_messages_than_a_scenario_may_have_files_is_observed(planner):
    settings = f'network.crs = "{CRS}"\nobserved.time_zone = "Europe/Warsaw"'.encode()
    scenario = planner.api.upload(shuttle().files() | {"scenario.toml": settings})
    rows = in_degrees(positions_of(drive(shuttle().load(), 1), every=5.0))
    files = {
        f"2025-05-13/{time}.pb.gz": gzip.compress(message.SerializeToString())
        for time, message in messages_of(rows)
    }
    assert len(files) > MOST_FILES
    observed = upload_observed(planner.api, scenario, zipped(files), "may.zip")
    assert (observed["status"], observed["rows"], observed["days"]) == ("ready", len(rows), 1)
    visits = planner.api.get(f"/runs/{observed['run']}/stop_visits.csv").text.splitlines()
    assert len(visits) == 1 + 5 * TRIPS
    page = planner.get(f"/observed/{observed['id']}/")
    assert f"of the {len(rows):,} records in may.zip" in words(page)
    assert 'name="arrival"' not in page.text


def test_days_of_positions_stay_together_until_their_columns_are_named(planner):
    names = {"vehicle": "Wagen", "time": "Zeit", "x": "Ost", "y": "Nord"}
    halves = bare().rename(names).iter_slices(len(bare()) // 2 + 1)
    files = {f"{number}.csv": each.write_csv().encode() for number, each in enumerate(halves)}
    observed = upload_observed(
        planner.api, planner.api.upload(shuttle().files()), zipped(files), "two.zip"
    )
    assert (observed["status"], observed["header"]) == ("invalid", list(names.values()))
    path = f"/observed/{observed['id']}/"
    planner.send_form(f"{path}read/", **names)
    assert f"of the {len(bare())} records in two.zip" in words(planner.ended(path))
