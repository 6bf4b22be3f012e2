"""Whatever happens to a map, a feed or a zip, the answer is a result or findings."""

import json
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simcore
from simcore.inputs import limits
from simcore.studies.inspection import describe
from tests.damage import damaged
from tests.maps import Feed, Map, draft_of, zipped

TRACK = Map().way(0, 500, 1000, maxspeed="40", oneway="yes").way(1000 + 4j, 4j, layer="1")
TRACK.way(500, 900 + 90j).way(300 - 50j, 300 + 50j, railway="light_rail")
TRACK.node(100 + 1j, railway="tram_stop", name="A Street")
FEED = Feed(A=100, B=400, C=900).trip("T", "ABC", times=["8:00:00", "", "8:05:00"], block="b")
FEED.trip("U", "CBA", block="b").add(
    "frequencies", "trip_id", "start_time", "end_time", "headway_secs"
)
FEED.add("frequencies", "U", "9:00:00", "9:30:00", 600)
FEED.add("calendar_dates", "service_id", "date", "exception_type").add(
    "calendar_dates", "week", "20250101", 2
)


def gives_a_result_or_findings(**files):
    draft = draft_of(
        {"a.osm": files.get("track", TRACK.xml()), "b.zip": files.get("feed", FEED.zip())}
    )
    json.dumps(describe(draft), allow_nan=False)
    if not draft.findings.has_errors:
        summary = simcore.run(draft.finish(), replications=1).summary
        assert summary["completed"] == summary["trips"] > 0
    assert all(finding.file for finding in draft.findings)


@pytest.fixture(scope="module")
def forms(tmp_path_factory):
    return [
        TRACK.xml(),
        TRACK.overpass(),
        TRACK.overpass(True),
        TRACK.pbf(tmp_path_factory.mktemp("pbf")),
    ]


@settings(max_examples=150)
@given(data=st.data())
def test_a_damaged_map(forms, data):
    gives_a_result_or_findings(track=data.draw(st.sampled_from(forms).flatmap(damaged)))


@settings(max_examples=150)
@given(data=st.data())
def test_a_feed_with_a_damaged_file(data):
    files = {name: text.encode() for name, text in FEED.texts().items()}
    name = data.draw(st.sampled_from(sorted(files)))
    gives_a_result_or_findings(feed=zipped(files | {name: data.draw(damaged(files[name]))}))


@settings(max_examples=60)
@given(feed=damaged(FEED.zip()))
def test_a_damaged_zip(feed):
    gives_a_result_or_findings(feed=feed)


def errors(source):
    found = simcore.inspect_scenario(source)["findings"]
    return [each["message"] for each in found if each["severity"] == "error"]


def stating(size, content):
    """A zip whose members claim to unpack to this size."""
    start = 0
    while (start := content.find(b"PK\x01\x02", start + 1)) > 0:
        content = content[: start + 24] + size.to_bytes(4, "little") + content[start + 28 :]
    return content


def test_what_is_past_a_limit_is_refused_before_it_is_read(tmp_path):
    (tmp_path / "a.osm").write_bytes(TRACK.xml())
    (tmp_path / "b.zip").write_bytes(stating(limits.LARGEST_FILE, FEED.zip()))
    assert "the files hold 8,192 MB, and the limit is 2,048 MB" in errors(tmp_path)[0]
    with (tmp_path / "a.osm").open("wb") as file:
        file.truncate(limits.LARGEST_FILE + 1)
    assert "a.osm holds 1,025 MB, and the limit for one file is 1,024 MB" in errors(tmp_path)[0]
    (tmp_path / "many.zip").write_bytes(zipped({f"{n}.txt": "" for n in range(501)}))
    assert "501 files, and the limit is 500" in errors(tmp_path / "many.zip")[0]
    with pytest.raises(simcore.RailcastError, match="at most 100,000"):
        simcore.run(
            draft_of({"a.osm": TRACK.xml(), "b.zip": FEED.zip()}).finish(), replications=10**6
        )


def test_a_zip_writes_nothing_outside_itself(tmp_path, monkeypatch):
    (inner := tmp_path / "inner").mkdir()
    monkeypatch.chdir(inner)
    (inner / "s.zip").write_bytes(
        zipped({"../a.osm": TRACK.xml(), f"{tmp_path}/b.zip": FEED.zip("../../")})
    )
    assert zipfile.ZipFile("s.zip").namelist()[0] == "../a.osm"
    assert simcore.inspect_scenario("s.zip")["trips"] == 4
    assert sorted(tmp_path.rglob("*")) == [inner, inner / "s.zip"]
