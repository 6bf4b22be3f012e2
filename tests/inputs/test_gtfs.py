"""Reading GTFS feeds."""

import zipfile
from datetime import date

import partridge
import pytest

import simcore
from simcore.clock import parse_clock
from simcore.findings import Findings
from simcore.inputs.files.folder import read_files
from simcore.inputs.gtfs import packing
from simcore.inputs.gtfs.archive import with_feeds_zipped
from simcore.inputs.gtfs.service_days import service_days
from simcore.inputs.settings.keys import TimetableSettings
from simcore.results.service_day import service_in_words
from tests.inputs.feeds import line, read
from tests.maps import Feed, Map, city_of, draft_of, said, zipped


def clocks(*texts):
    return [parse_clock(text) for text in texts]


def calendar():
    feed = line().add("calendar", "weekend", *"0000011", "20250101", "99991231")
    feed.add("calendar_dates", "service_id", "date", "exception_type")
    feed.add("calendar_dates", "week", "20250106", "2").add(
        "calendar_dates", "weekend", "20250106", "1"
    )
    feed.add("calendar_dates", "fair", "20250115", "1")
    for hour, name in enumerate(("week", "fair", "weekend 1", "weekend 2", "weekend 3")):
        feed.trip(name, "AB", at=3600 * hour, service=name.split()[0])
    return feed


@pytest.mark.parametrize(
    ("day", "names"),
    [
        ("2025-01-02", ["week"]),
        ("2025-01-06", ["weekend 1", "weekend 2", "weekend 3"]),
        ("2025-01-15", ["fair", "week"]),
        ("2031-01-04", ["weekend 1", "weekend 2", "weekend 3"]),
    ],
)
def test_a_day_has_the_trips_of_its_calendar_and_its_exceptions(day, names):
    assert sorted(read(calendar(), date=day)[0]) == names


def test_the_days_on_offer_count_the_trips_of_each_line_whatever_is_chosen():
    feed = calendar().add("routes", "r2", "2", "0").trip("other", "AB", route="r2")
    wanted = TimetableSettings(date="2025-02-03", lines=["2"])
    offer = service_days(feed.zip(), wanted, None, has_track=True)
    assert (offer.lines, offer.usual, offer.trips) == (["1", "2"], date(2025, 1, 6), [3, 0])
    days = [offer.days.get(date(2025, *day)) for day in ((1, 2), (1, 15), (2, 1), (2, 3))]
    assert days == [[1, 1], [2, 1], [3, 0], None]


def test_the_busiest_weekday_is_taken_though_the_weekend_is_busier():
    feed = calendar()
    del feed.tables["calendar_dates"][2]
    trips, findings = read(feed)
    assert sorted(trips) == ["fair", "week"]
    assert "Wednesday 2025-01-15" in findings["gtfs.day"].message


@pytest.mark.parametrize(("extra", "is_unusual"), [(20, True), (5, False)])
def test_a_busiest_day_on_which_a_line_has_twice_its_trips_is_called_unusual(extra, is_unusual):
    feed = line().add("calendar_dates", "service_id", "date", "exception_type")
    feed.add("calendar_dates", "works", "20250115", "1")
    for number in range(20 + extra):
        feed.trip(f"T{number}", "AB", at=600 * number, service="week" if number < 20 else "works")
    trips, findings = read(feed)
    assert len(trips) == 20 + extra
    words = service_in_words(TimetableSettings(), list(findings.values()))
    assert (
        "unusual day for line 1, with 40 trips where most Wednesdays have 20" in words
    ) == is_unusual
    assert ("like 2025-01-01" in words) == ("gtfs.unusual_day" in findings) == is_unusual
    assert "gtfs.unusual_day" not in read(feed, date="2025-01-15")[1]


def test_a_day_without_service_is_an_error_that_names_a_better_one():
    error = read(line().trip("T", "AB"), date="2025-01-04")[1]["gtfs.no_service"]
    assert "Saturday 2025-01-04" in error.message
    assert "busiest weekday is 2025-01-01" in error.message


def test_frequencies_give_a_trip_for_each_headway():
    feed = line().trip("T", "ABC", at=0, block="b")
    feed.add("frequencies", "trip_id", "start_time", "end_time", "headway_secs")
    feed.add("frequencies", "T", "7:00:00", "7:30:00", 900).add(
        "frequencies", "T", "7:30:00", "8:00:00", 1200
    )
    trips = read(feed)[0]
    assert list(trips) == ["T 07:00:00", "T 07:15:00", "T 07:30:00", "T 07:50:00"]
    assert trips["T 07:50:00"].departures.tolist() == clocks("7:50", "7:53", "7:56")
    assert trips["T 07:50:00"].block == ""


def test_blank_times_are_filled_in_by_distance_and_are_no_timing_points():
    trip = read(line().trip("T", "ABC", times=["8:00:00", "", "8:04:00"], block="b"))[0]["T"]
    assert trip.departures.tolist() == clocks("8:00", "8:01", "8:04")  # 200 m of 800
    assert (trip.timing_points.tolist(), trip.block) == ([True, False, True], "b")


@pytest.mark.parametrize("last", ["24:03:00", "00:03:00"])
def test_a_trip_runs_past_midnight_however_that_is_written(last):
    trip = read(line().trip("T", "ABC", times=["23:57:00", "23:59:00", last]))[0]["T"]
    assert trip.arrivals[-1] == 24 * 3600 + 180


def test_a_bad_row_or_trip_costs_only_itself():
    feed = line().trip("Good", "AXC").trip("Lone", "A").trip("Lost", "AB", route="r9")
    feed.trip("Back", "ABC", times=["9:00:00", "8:00:00", "9:10:00"])
    feed.trip("Open", "AB", times=["9:00:00", ""])
    feed.tables["stop_times"][1:] = feed.tables["stop_times"][:0:-1]
    trips, findings = read(feed)
    assert {name: trip.stops for name, trip in trips.items()} == {"Good": ("A", "C")}
    assert {code for code, finding in findings.items() if finding.severity == "warning"} == {
        *("gtfs.bad_row", "gtfs.single_stop", "gtfs.time_order", "gtfs.no_times")
    }
    assert str(findings["gtfs.single_stop"]).startswith("feed.zip/stop_times.txt, row 9: ")


def test_a_stray_quote_or_an_empty_row_moves_no_other_row():
    texts = line().trip("T", "ABC").trip("U", "AX").texts()
    texts["stops.txt"] = texts["stops.txt"].replace("A Street", '12" Street').replace("B S", '"B S')
    texts["stop_times.txt"] = texts["stop_times.txt"].replace("\r\nU,A", "\r\n\r\nU,A")
    trips, findings = read(zipped(texts))
    assert trips["T"].stops == ("A", "B", "C")
    assert findings["gtfs.bad_row"].row == 7


def test_trams_run_and_other_trains_only_if_they_keep_to_the_track():
    feed = Feed(A=100, B=900, X=900 + 900j, Y=900 + 1800j).trip("basic", "AB")
    for name, kind, stops in [
        ("extended", 900, "AB"),
        ("bus", 3, "AB"),
        ("light rail", 109, "AB"),
        ("metro", 1, "ABXY"),
    ]:
        feed.add("routes", name, name, kind).trip(name, stops, route=name)
    track = Map().way(0, 1000)

    def run(**settings):
        return {trip.name for trip in city_of(track, feed, **settings).day.timetable.trips}

    assert run() == {"basic", "extended", "light rail"}
    assert run(timetable__route_types=[3]) == {"bus"}
    assert run(timetable__lines=["metro", "1"]) == {"metro", "basic"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_platform_takes_after_its_station_in_any_encoding_and_folder(encoding):
    feed = line().add("stops", "p", "1", "", "", "A").trip("T", "pC")
    feed.tables["stops"][1][1] = "Höfe am Brühl, Große Straße"
    files = {"a.osm": Map().way(0, 1000).xml(), "b.zip": feed.zip("x/y/", encoding)}
    files["halting.csv"] = b"stop,distribution,mean\nA,constant,45\n"
    scenario = draft_of(files).finish()
    assert scenario.stop_name("p") == "Höfe am Brühl, Große Straße"
    assert simcore.run(scenario, deterministic=True).kpis.filter(
        stop="p", line="*", kpi="halting_time"
    )["mean"].item() == pytest.approx(45)


@pytest.mark.parametrize("folder", ["", "gtfs/"])
def test_a_feed_may_lie_unpacked_in_the_scenario(tmp_path, folder):
    (tmp_path / folder).mkdir(exist_ok=True)
    (tmp_path / "a.osm").write_bytes(Map().way(0, 1000).xml())
    for name, text in line().trip("T", "ABC").texts().items():
        (tmp_path / folder / name).write_text(text)
    assert simcore.inspect_scenario(tmp_path)["routes"][0]["stops"] == 3


@pytest.mark.parametrize("is_zipped", [True, False])
@pytest.mark.parametrize("table", ["routes", "trips", "stop_times", "stops", "calendar"])
def test_an_error_names_the_file_that_a_feed_lacks(table, is_zipped):
    feed = line().trip("T", "ABC").trip("U", "CBA", service="other")
    del feed.tables[table]
    loose = {name: text.encode() for name, text in feed.texts().items()}
    files = {"feed.zip": feed.zip()} if is_zipped else loose
    draft = draft_of(files | {"a.osm": Map().way(0, 1000).xml()})
    (error,) = (finding for finding in draft.findings if finding.severity == "error")
    assert error.code == "gtfs.missing_file"
    assert f"{table}.txt" in error.message


def test_an_office_may_call_its_own_tables_routes_and_stops():
    files = {"routes.txt": b"route,via", "stops.txt": b"stop,name"}
    assert with_feeds_zipped(files) == files


def test_a_zip_is_a_scenario_of_one_file_only_if_it_holds_nothing_but_a_feed(tmp_path):
    texts, file = line().trip("T", "ABC").texts(), tmp_path / "city.zip"
    file.write_bytes(zipped(texts | {"LICENSE": "", "locations.geojson": "", ".DS_Store": ""}))
    assert read_files(file, Findings()) == {"city.zip": file.read_bytes()}
    for other in ("track.geojson", "scenario.toml"):
        file.write_bytes(zipped(texts | {other: ""}))
        assert other in read_files(file, Findings())


@pytest.mark.parametrize("inside", ["", "gtfs"])
def test_an_unpacked_feed_is_read_as_one_file(inside, tmp_path):
    (tmp_path / inside).mkdir(exist_ok=True)
    for name, text in line().trip("T", "ABC").texts().items():
        (tmp_path / inside / name).write_text(text)
    [(name, content)] = read_files(tmp_path, Findings()).items()
    assert (name, list(read(content)[0])) == ("gtfs.zip", ["T"])


def test_loose_files_are_packed_straight_from_the_disk(tmp_path, monkeypatch):
    monkeypatch.setattr(packing, "_LARGEST_STORED", 100)
    for name, text in line().trip("T", "ABC").texts().items():
        (tmp_path / name).write_text(text)
    files = packing.with_feeds_packed({path.name: path for path in tmp_path.iterdir()})
    assert list(files) == ["gtfs.zip"]
    assert read(files["gtfs.zip"])[0]["T"].stops == ("A", "B", "C")


def test_an_endless_feed_is_refused():
    feed = line().add("frequencies", "trip_id", "start_time", "end_time", "headway_secs")
    for number in range(100):
        feed.trip(f"T{number}", "ABC").add("frequencies", f"T{number}", "0:00:00", "24:00:00", 1)
    assert said(city_of(Map().way(0, 1000), feed), "gtfs.too_large")


QUIRKS = [
    "blank-times-porto-alegre",
    "block-id-trimet",
    "bom-google-sample",
    "frequencies-sao-paulo",
]
QUIRKS += ["latin1-calendar-dates-only-atb", "nested-folder-caltrain"]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", QUIRKS)
def test_real_feeds_have_the_trips_that_partridge_finds(shared, name):
    file = shared / "data" / "gtfs-quirks" / f"{name}.zip"
    services = partridge.read_service_ids_by_date(str(file))
    days = sorted(services)
    for day in {days[0], days[len(days) // 2], days[-1], partridge.read_busiest_date(str(file))[0]}:
        peer = partridge.load_feed(str(file), {"trips.txt": {"service_id": services[day]}})
        counts = dict.fromkeys(peer.trips.trip_id, 1)
        if any(member.endswith("frequencies.txt") for member in zipfile.ZipFile(file).namelist()):
            periods = peer.frequencies
            starts = -((periods.start_time - periods.end_time) // periods.headway_secs)
            counts |= starts.groupby(periods.trip_id).sum().to_dict()
        trips, findings = read(file.read_bytes(), date=day, route_types=[*range(8)])
        calls = peer.stop_times.sort_values("stop_sequence").groupby("trip_id")
        runs = calls[["stop_id", "departure_time"]].agg(lambda each: repr(each.tolist()))
        repeats = runs.join(peer.trips.set_index("trip_id").route_id).duplicated()
        expected = sum(count for trip, count in counts.items() if count > 1 or not repeats[trip])
        assert len(trips) == expected, (day, findings)
