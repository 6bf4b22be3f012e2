"""Real cities from a public map and a public feed, with no preparation."""

import re

import partridge
import polars as pl
import pytest

import simcore
from simcore.studies.inspection import describe
from tests.auditing import audit
from tests.maps import CITIES, city, draft_of, said


def audited(scenario, shared, out):
    summary = simcore.run(scenario, replications=1, trajectories=True, out=out).summary
    assert audit(shared, out) == "no faults"
    return summary


def test_krakows_vehicles_leave_their_depots_with_no_faults(shared, tmp_path):
    """The audit of its whole day takes minutes, and is in `benchmarks.cities`."""
    summary = audited(city(shared, "krakow", timetable__to="06:30").finish(), shared, tmp_path)
    assert summary["completed"] == summary["trips"] > 201


def test_all_of_krakow_runs_with_each_vehicle_on_one_trip_at_a_time(shared, tmp_path):
    draft = city(shared, "krakow")
    assert describe(draft)["cut_trips"] == []
    assert sum(len(trip.stops) for trip in draft.day.timetable.trips) == 99_540
    result = simcore.run(draft.finish(), replications=1, trajectories=True, out=tmp_path)
    assert result.summary["completed"] == 3852
    vehicles = pl.read_csv(tmp_path / "trajectories.csv", columns=["trip", "vehicle"]).unique()
    assert vehicles["vehicle"].n_unique() == 201
    visits = pl.read_csv(tmp_path / "stop_visits.csv", infer_schema_length=None)
    trips = visits.group_by("trip").agg(pl.col("arrival").min(), pl.col("departure").max())
    in_turn = trips.join(vehicles, on="trip").sort("arrival")
    assert in_turn.filter(
        pl.col("arrival") < pl.col("departure").shift().over("vehicle")
    ).is_empty()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["heidelberg", "warsaw", "seattle"])
def test_a_city_runs_and_accounts_for_every_trip(shared, tmp_path, name):
    draft, file = city(shared, name), str(shared / "data" / "gtfs" / CITIES[name][1])
    day = draft.inputs.settings.timetable.date
    view = {"trips.txt": {"service_id": partridge.read_service_ids_by_date(file)[day]}}
    planned = partridge.load_feed(file, view).stop_times.groupby("trip_id").size().to_dict()
    made = {trip.name: len(trip.stops) for trip in draft.day.timetable.trips}
    changed = {trip for trip, calls in planned.items() if made.get(trip) != calls}
    assert {each["trip"] for each in describe(draft)["cut_trips"]} == changed
    findings = said(draft, "timetable.trip_cut") + said(draft, "timetable.trip_left_out")
    assert sum(int(re.search(r": (\d+) trip", f.message)[1]) for f in findings) == len(changed)
    assert audited(draft.finish(), shared, tmp_path)["completed"] == len(made)


@pytest.mark.parametrize(
    ("name", "files", "calls"),
    [
        ("zurich", "*", 13_469),
        ("prague", "*", 6_648),
        ("riga", "gtfs.zip", 31_312),
        ("canberra", "*", 3_954),
    ],
)
def test_an_unprepared_city_keeps_its_timetable(shared, tmp_path, name, files, calls):
    paths = (shared / "data" / "cities" / name).glob(files)
    scenario = draft_of({path.name: path.read_bytes() for path in paths}).finish()
    result = simcore.run(scenario, deterministic=True, trajectories=True, out=tmp_path)
    assert audit(shared, tmp_path, "--nominal") == "no faults"
    assert result.summary["trust"]["level"] != "unsound"
    visits = pl.read_csv(tmp_path / "stop_visits.csv", infer_schema_length=None)
    assert len(visits) >= 0.97 * calls
    delay = (pl.col("departure") - pl.col("scheduled_departure")).mean()
    assert visits.group_by("line").agg(delay)["departure"].max() < 120
