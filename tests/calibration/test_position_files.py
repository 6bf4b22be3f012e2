"""Positions and trip updates in the forms that feeds, recorders and spreadsheets give them."""

import gzip
import io
import json
from functools import cache

import polars as pl
import pytest
from google.protobuf.json_format import MessageToDict
from google.transit.gtfs_realtime_pb2 import FeedMessage
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import simcore
from simcore.observed.positions import gathering
from simcore.observed.positions.messages import parse_message
from simcore.studies.observing import load_observations, observations_in
from tests.building import EIGHT
from tests.calibration.test_positions import assert_found, bare, day, read, said, shuttle
from tests.commands import railcast
from tests.damage import damaged
from tests.fixing import CRS, MIDNIGHT, errors_of, in_degrees, message_of, messages_of, positions_of
from tests.maps import zipped
from tests.spreadsheets import xlsx

DATE = "2025-05-13"


@cache
def placed(zone="Europe/Warsaw"):
    return shuttle().set(network__crs=CRS, **({"observed__time_zone": zone} if zone else {})).load()


def stamp(form, zone="Europe/Warsaw"):
    moment = ((pl.col("time") + MIDNIGHT) * 1000).cast(pl.Int64).cast(pl.Datetime("ms", "UTC"))
    local = moment.dt.convert_time_zone(zone)
    return local.dt.to_string(form) if form else local


def refusal(name, content, scenario=None):
    with pytest.raises(simcore.ScenarioError) as caught:
        observations_in(name, content, scenario or placed())
    return caught.value.findings[0]


@pytest.mark.parametrize(
    "columns",
    [
        {"time": pl.col("time") + MIDNIGHT},
        {"time": ((pl.col("time") + MIDNIGHT) * 1000).cast(pl.Int64)},
        {"time": stamp("%FT%T%:z")},
        {"time": stamp("%FT%TZ", "UTC")},
        {"time": stamp("%d.%m.%Y %T")},
        {"date": stamp("%m/%d/%y"), "time": stamp("%I:%M:%S %p")},
        {"date": pl.lit(20250513)},
    ],
    ids=["Unix", "milliseconds", "offset", "UTC", "local", "American", "date and seconds"],
)
def test_a_time_may_be_written_in_any_usual_way(columns):
    observations = read(bare().with_columns(**columns), placed())
    assert_found(observations)
    assert observations.days == [DATE]


@pytest.mark.parametrize(
    ("columns", "days"),
    [
        ({}, [""]),
        ({"time": stamp("%T")}, [""]),
        ({"time": stamp("%F %T")}, [DATE]),
        ({"time": stamp("%T"), "date": stamp("%F")}, [DATE]),
        ({"time": stamp("%T"), "date": pl.lit(DATE)}, [DATE]),
    ],
    ids=["seconds", "clock", "stamps", "calendar date", "service date"],
)
def test_a_day_runs_past_midnight(columns, days):
    scenario, motion = day(23 * 3600 - 120)
    observations = read(positions_of(motion).drop("trip").with_columns(**columns), scenario)
    assert_found(observations, motion)
    assert observations.days == days


def test_several_days_are_told_apart_over_a_change_of_clocks():
    """Summer time began on 30 March, 44 days before, so the 29th began an hour later in UTC."""
    starts = (MIDNIGHT - 45 * 86_400 + 3600, MIDNIGHT - 44 * 86_400)
    rows = pl.concat(bare().with_columns(pl.col("time") + start) for start in starts)
    observations = read(rows, placed())
    assert observations.days == ["2025-03-29", "2025-03-30"]
    for number in range(2):
        assert_found(observations, day_number=number)


def test_with_no_time_zone_it_is_found_by_ids_or_else_asked_for():
    rows = positions_of(day()[1]).with_columns(pl.col("time") + MIDNIGHT)
    observations = read(rows, placed(zone=None))
    assert_found(observations)
    assert "2 h behind" in said(observations, "time_zone")
    some = rows.filter(pl.col("trip").is_in(["T2", "T3", "T4", "T5"])).drop("trip")
    finding = refusal("seen.csv", some.write_csv().encode(), placed(zone=None))
    assert finding.code == "observed.needs_time_zone"


def as_json(message, **how):
    return json.dumps(MessageToDict(message, **how)).encode()


def parquet(frame):
    frame.write_parquet(content := io.BytesIO())
    return content.getvalue()


def flattened(rows):
    names = {
        "vehicle": "vehicle.vehicle.id",
        "time": "vehicle.timestamp",
        "lat": "vehicle.position.latitude",
        "lon": "vehicle.position.longitude",
    }
    return rows.rename(names).with_columns(id=pl.int_range(pl.len()), feed_timestamp=1)


def nested(rows):
    position = pl.struct(latitude="lat", longitude="lon")
    report = pl.struct(vehicle=pl.struct(id="vehicle"), position=position, timestamp="time")
    return rows.select(entity=pl.concat_list(pl.struct(vehicle=report)))


FORMS = {
    "protobuf": lambda rows: zipped({f"{n}": m.SerializeToString() for n, m in messages_of(rows)}),
    "JSON": lambda rows: zipped(
        {f"{n}.gz": gzip.compress(as_json(m)) for n, m in messages_of(rows)}
    ),
    "lines of JSON": lambda rows: b"\n".join(
        as_json(m, preserving_proto_field_name=True) for _, m in messages_of(rows)
    ),
    "flattened CSV": lambda rows: gzip.compress(flattened(rows).write_csv().encode()),
    "flattened Parquet": lambda rows: parquet(flattened(rows)),
    "nested Parquet": lambda rows: zipped({"a": parquet(nested(rows))}),
    "typed Parquet": lambda rows: parquet(
        rows.with_columns(pl.col("time") - MIDNIGHT).with_columns(time=stamp(""))
    ),
    "semicolons": lambda rows: (
        b"Export\n\n" + rows.write_csv(separator=";", decimal_comma=True).encode()
    ),
    "workbook": lambda rows: xlsx(
        {"Notes": [["none"]], "Data": [rows.columns, *map(list, rows.rows())]}
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_positions_are_known_by_their_content(form):
    observations = observations_in("data", FORMS[form](in_degrees(bare())), placed())
    assert_found(observations)
    assert (observations.days, observations.rows) == ([DATE], len(bare()))


def test_a_recorded_archive_is_observed_despite_damaged_messages(tmp_path):
    folder = tmp_path / "archive" / DATE
    folder.mkdir(parents=True)
    for number, (time, message) in enumerate(messages_of(in_degrees(bare()))):
        content = gzip.compress(message.SerializeToString())
        (folder / f"{time}.pb.gz").write_bytes(content[:30] if number == 7 else content)
    (folder / "0.pb.gz").write_bytes(gzip.compress(b"<html>Bad gateway</html>"))
    (folder / "gaps.csv").write_text(
        f"from,to,reason\n{DATE}T08:06:00+02:00,{DATE}T08:09:00+02:00,timed out\n"
    )
    plan = shuttle()
    plan.texts = {"scenario.toml": f'network.crs = "{CRS}"\nobserved.time_zone = "Europe/Warsaw"'}
    result = railcast(
        "observe", plan.write(tmp_path / "city"), folder.parent, "--out", tmp_path / "out"
    )
    assert result.exit_code == 0
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    messages = {each["code"]: each["message"] for each in summary["findings"]}
    assert summary["recorded_share"] == 1
    assert "2 files" in messages["positions.damaged"]
    assert "1 gap, of 3 min in all" in messages["positions.gaps"]


def test_a_long_silence_of_the_feed_is_reported():
    rows = bare().filter(~pl.col("time").is_between(EIGHT + 1500, EIGHT + 3100))
    assert "1 silence while trips were due, of 27 min" in said(read(rows), "gaps")
    assert not said(read(bare()), "gaps")


def test_columns_are_named_in_the_settings_and_a_missing_one_is_asked_for():
    rows = bare().rename({"vehicle": "Wagen", "time": "Zeit"})
    finding = refusal("seen.csv", rows.write_csv().encode())
    assert "observed.columns.vehicle" in finding.message
    named = shuttle().set(observed__columns__vehicle="Wagen", observed__columns__time="Zeit")
    assert_found(read(rows, named.load()))


def test_a_row_of_units_is_skipped():
    header, rows = bare().write_csv().split("\n", 1)
    units = ",".join({"time": "s", "x": "m", "y": "m"}.get(name, "") for name in header.split(","))
    observations = observations_in("log.csv", f"{header}\n{units}\n{rows}".encode(), placed())
    assert_found(observations)
    assert [each.row for each in observations.findings if each.code == "table.units_row"] == [2]


def written(form, marks, delimiter):
    def text(value):
        return form.format(value).translate(str.maketrans(",.", marks))

    rows = bare().with_columns(pl.col("time", "x", "y").map_elements(text, pl.String))
    return rows.write_csv(separator=delimiter)


@pytest.mark.parametrize(
    ("form", "marks", "delimiter"),
    [
        ("{:,.2f}", ",.", ","),
        ("{:,.0f}", ",.", ","),
        ("{:,.3f}", ".,", ";"),
        ("{:,.1f}", "\u00a0,", "\t"),
        ("{:.3f}", ",.", ";"),
    ],
)
def test_numbers_may_have_marks_for_thousands(form, marks, delimiter):
    observations = observations_in("log.csv", written(form, marks, delimiter).encode(), placed())
    assert_found(observations)
    assert observations.rows == len(bare())


def test_a_coordinate_that_may_have_thousands_or_decimals_is_left_out():
    rows = bare().with_columns(pl.col("time", "x", "y").round().cast(pl.Int64).cast(pl.String))
    rows[3, "x"] = "1,250"
    observations = observations_in("log.csv", rows.write_csv(separator="\t").encode(), placed())
    [finding] = [each for each in observations.findings if each.code == "table.bad_value"]
    assert (finding.row, "could mean 1.25 or 1250" in finding.message) == (5, True)
    assert observations.rows == len(rows) - 1


def test_totals_and_repeated_headers_are_skipped_but_no_vehicle_of_that_name():
    rows = bare().select(pl.format("Total {}", "vehicle").alias("vehicle"), "time", "x", "y")
    sums = ",".join(map(str, rows.drop("vehicle").sum().row(0)))
    text = f"{rows.write_csv()}vehicle,time,x,y\nSumme,{sums}\n"
    observations = observations_in("log.csv", text.encode(), placed())
    assert_found(observations)
    assert observations.rows == len(rows)
    found = {each.code: each.row for each in observations.findings if "table." in each.code}
    assert found == {"table.repeated_header": len(rows) + 2, "table.total_row": len(rows) + 3}


def test_a_faulty_row_is_counted_at_its_place():
    rows = bare().with_columns(pl.col("time").cast(pl.String))
    rows[3, "time"] = "soon"
    [finding] = [each for each in read(rows).findings if each.code == "positions.bad_record"]
    assert (finding.row, '"soon" is not a time' in finding.message) == (5, True)


def test_degrees_need_a_coordinate_system_and_must_be_of_this_city():
    content = in_degrees(bare()).write_csv().encode()
    assert "network.crs" in refusal("seen.csv", content, day()[0]).message
    elsewhere = in_degrees(bare()).with_columns(pl.col("lat") + 1).write_csv().encode()
    assert "of one city" in refusal("seen.csv", elsewhere).message


def test_input_past_a_limit_is_refused(monkeypatch):
    monkeypatch.setattr(gathering, "MOST_POSITIONS", 100)
    assert refusal("seen.csv", bare().write_csv().encode()).code == "positions.too_large"


def test_a_protobuf_may_begin_like_json():
    message = FeedMessage()
    message.header.gtfs_realtime_version = "2" * 121
    assert message.SerializeToString().startswith(b"\n{")
    assert parse_message(message.SerializeToString()) == message


def test_json_loses_only_the_entity_that_is_wrong():
    good = {"id": 1, "vehicle": {"currentStatus": "PARKED", "vehicle": {"id": 7}}}
    bad = {"id": "2", "vehicle": {"position": {"latitude": "north"}}}
    document = {"header": {"gtfsRealtimeVersion": 2.0}, "entity": [bad, good, None]}
    assert [e.vehicle.vehicle.id for e in parse_message(json.dumps(document).encode()).entity] == [
        "7"
    ]


def updates(keeps_the_past, until=EIGHT + 7200):
    """Every 30 s. A prediction is too late by a tenth of how far it is ahead."""
    visits = day()[1].visits
    for now in range(EIGHT - 60, until, 30):
        entities = []
        for (trip,), own in visits.filter(abs(pl.col("arrival") - now) < 900).group_by("trip"):
            calls = [
                {"stop_id": row["stop"]}
                | {
                    event: {"time": MIDNIGHT + round(row[event] + max(row[event] - now, 0) / 10)}
                    for event in ("arrival", "departure")
                    if keeps_the_past or row[event] > now
                }
                for row in own.iter_rows(named=True)
            ]
            update = {"trip": {"trip_id": trip}, "stop_time_update": calls}
            entities.append({"id": trip, "trip_update": update})
        yield message_of(MIDNIGHT + now, entities)


def archive(messages):
    return zipped({f"{n}.pb": each.SerializeToString() for n, each in enumerate(messages)})


@pytest.mark.parametrize("keeps_the_past", [True, False])
def test_trip_updates_count_when_they_have_passed_or_were_about_to(keeps_the_past):
    observations = observations_in("a.zip", archive(updates(keeps_the_past)), placed())
    assert assert_found(observations)["arrival"].abs().max() <= (0.5 if keeps_the_past else 3.5)
    assert bool(said(observations, "predicted")) != keeps_the_past


def test_a_far_prediction_is_no_visit():
    end = EIGHT + 750
    observations = observations_in("a.zip", archive(updates(True, end)), placed())
    assert observations.calls["arrival"].max() <= end
    assert said(observations, "far_prediction")
    assert "no observations" in refusal("a.zip", archive(updates(True, EIGHT - 30))).message


def test_skipped_calls_and_cancelled_trips_are_no_visits_and_a_delay_gives_a_time():
    calls = [{"stop_id": stop, "departure": {"delay": 40}} for stop in "ABCD"]
    calls[2]["schedule_relationship"] = "SKIPPED"
    trips = ({"trip_id": "T0"}, {"trip_id": "T2", "schedule_relationship": "CANCELED"})
    entities = [{"id": "1", "trip_update": {"trip": t, "stop_time_update": calls}} for t in trips]
    content = message_of(MIDNIGHT + EIGHT + 3000, entities).SerializeToString()
    seen = observations_in("one.pb", content, placed()).calls
    assert seen["stop", "delay"].rows() == [("A", 40), ("B", 40), ("D", 40)]


def test_flattened_trip_updates_are_no_table_of_stop_visits():
    now = MIDNIGHT + EIGHT + 100
    rows = [f"T0,{stop},{MIDNIGHT + EIGHT + 80 * n},{now}" for n, stop in enumerate("ABCDE")]
    header = "trip_update.trip.trip_id,stop_time_update.stop_id,departure.time,feed_timestamp"
    seen = observations_in("a.csv", "\n".join([header, *rows]).encode(), placed()).calls
    assert seen["stop", "delay"].rows() == [("A", 0), ("B", 5)]


def test_positions_outrank_trip_updates():
    rows = in_degrees(positions_of(day()[1]).filter(pl.col("trip") != "T3"))
    told = list(updates(True))
    for call in (c for m in told for e in m.entity for c in e.trip_update.stop_time_update):
        call.arrival.time, call.departure.time = call.arrival.time - 10, call.departure.time - 10
    content = archive([*told, *(message for _, message in messages_of(rows))])
    errors = errors_of(observations_in("both.zip", content, placed()), day()[1])
    assert errors.filter(trip="T3")["departure"].median() == approx(-10, abs=1)
    assert errors.filter(trip="T4")["departure"].median() == approx(0, abs=2)


def samples():
    rows = in_degrees(positions_of(day()[1]).head(45))
    told = list(updates(True, EIGHT + 400))[-1]
    told.entity.extend(entity for _, each in messages_of(rows) for entity in each.entity)
    return [rows.write_csv().encode(), parquet(rows), told.SerializeToString(), as_json(told)]


@settings(max_examples=40, deadline=None)
@given(st.deferred(lambda: st.one_of(map(damaged, samples()))))
def test_a_damaged_file_gives_observations_or_findings(content):
    try:
        observations_in("seen", content, placed())
    except simcore.ScenarioError as error:
        assert any(finding.severity == "error" for finding in error.findings)  # noqa: PT017


def test_los_angeles_is_read_and_is_not_this_city(shared):
    with pytest.raises(simcore.ScenarioError, match=r"lie around lon -11[78]"):
        load_observations(shared / "data/positions/los-angeles-gold-line-2018.csv", placed())
