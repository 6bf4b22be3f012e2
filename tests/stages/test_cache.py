"""The cache of stages on disk."""

import os
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest

import simcore
from simcore.cache import stages as cache_of_stages
from simcore.cache.digests import digest
from simcore.cache.entries import read_entry, write_entry
from simcore.cache.folder import engine_folder
from simcore.cache.packing import pack, unpack
from simcore.scenario import stages
from simcore.track import laying
from simcore.track.graph import Spot
from tests.building import straight_line
from tests.stages.arrays import differences
from tests.stages.test_chains_of_edits import feed_on_a_map, shuttle
from tests.typical.avenue import Avenue

CHURNING = """
import sys, numpy as np
from simcore.cache.entries import read_entry, write_entry
for turn in range(150):
    number = (turn * int(sys.argv[1])) % 7
    found = read_entry(f"{number:064}")
    assert found is None or found.tolist() == [number] * 50_000
    write_entry(f"{number:064}", np.full(50_000, number))
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("RAILCAST_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("RAILCAST_STAGE_CACHE", raising=False)
    return tmp_path / "cache"


def never(*_):
    raise AssertionError("this was to come from the cache")


def reloaded(parts):
    return unpack(np.frombuffer(bytearray(b"".join(parts)), np.uint8))


def example(name, folder):
    simcore.write_example(name, folder / name)
    return simcore.load_scenario(folder / name)


@pytest.mark.parametrize("name", ["tunnel", "station", "grid", "shuttle", "feed_on_a_map"])
def test_the_same_files_are_loaded_and_not_built(name, tmp_path, monkeypatch):
    makers = {"shuttle": shuttle, "feed_on_a_map": feed_on_a_map}
    built = makers[name]() if name in makers else example(name, tmp_path)
    built.save(tmp_path / "saved")
    first = simcore.load_scenario(tmp_path / "saved")
    monkeypatch.setattr(stages, "parse", never)
    second = simcore.load_scenario(tmp_path / "saved")
    assert (differences(built, second), second.findings) == ([], first.findings)
    assert {*second.course_paths} <= second.day.limits.keys()  # paths are told apart by identity


def test_another_timetable_finds_the_track_but_another_drawing_does_not(monkeypatch):
    plan = straight_line().trip("a", "AB")
    plan.load()
    monkeypatch.setattr(laying, "join_strokes", never)
    assert len(plan.trip("b", "BA", 9 * 3600).load().day.duties) == 2
    with pytest.raises(AssertionError, match="from the cache"):
        plan.track(5j, 100 + 5j).load()


def test_other_code_finds_nothing(monkeypatch):
    plan = straight_line().trip("a", "AB")
    plan.load()
    monkeypatch.setattr(laying, "join_strokes", never)
    monkeypatch.setattr(cache_of_stages, "_CODE", "the next release")
    with pytest.raises(AssertionError, match="from the cache"):
        plan.load()


def test_a_file_that_changes_but_keeps_its_size_and_its_time_is_read_again(tmp_path):
    table = straight_line().trip("a", "AB").write(tmp_path / "plan") / "timetable.csv"
    before, _ = table.stat(), simcore.load_scenario(table.parent)
    table.write_text(table.read_text().replace("08:00", "09:00"))
    os.utime(table, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert simcore.load_scenario(table.parent).timetable["departure"][0] == 9 * 3600


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:-1] + bytes([data[-1] ^ 1]),
        lambda data: data.replace(b"1", b"2"),
    ],
)
def test_a_damaged_entry_is_rebuilt(damage, folder, tmp_path, monkeypatch):
    files = Avenue().every(300).write(tmp_path / "avenue")
    first = simcore.load_scenario(files)
    for entry in folder.glob("*.stage"):
        entry.write_bytes(damage(entry.read_bytes()))
    assert differences(simcore.load_scenario(files), first) == []
    monkeypatch.setattr(stages, "parse", never)
    assert differences(simcore.load_scenario(files), first) == []


def test_what_was_used_longest_ago_goes_first_and_only_if_it_is_the_caches_own(folder, monkeypatch):
    monkeypatch.setenv("RAILCAST_CACHE_MB", "1")
    current, old = engine_folder(), folder / f"engine-{'0' * 16}"
    others = folder / "engine-notes"
    for each in (current, old, others):
        each.mkdir(exist_ok=True)
        (each / "code").write_bytes(bytes(200_000))
        os.utime(each, (0, 0))
    a, b, c = (letter * 64 for letter in "abc")
    for age, key in enumerate((a, b), 1):
        write_entry(key, np.zeros(300_000, np.uint8))
        os.utime(folder / f"{key}.stage", (age, age))
    assert read_entry(a) is not None
    write_entry(c, np.zeros(300_000, np.uint8))
    assert {*folder.iterdir()} == {current, others, folder / f"{a}.stage", folder / f"{c}.stage"}


def test_many_processes_never_read_half_an_entry(folder, monkeypatch):
    monkeypatch.setenv("RAILCAST_CACHE_MB", "1")
    processes = [subprocess.Popen([sys.executable, "-c", CHURNING, step]) for step in "123"]
    assert [each.wait() for each in processes] == [0, 0, 0]
    assert 0 < sum(file.stat().st_size for file in folder.iterdir()) <= 1_000_000


def test_a_limit_that_is_no_number_is_explained(monkeypatch):
    monkeypatch.setenv("RAILCAST_CACHE_MB", "2GB")
    with pytest.raises(simcore.RailcastError, match='RAILCAST_CACHE_MB is "2GB"'):
        straight_line().trip("a", "AB").load()


@pytest.mark.parametrize(
    "name", [("subprocess", "Popen"), ("os", "system"), ("simcore.findings", "Findings")]
)
def test_an_entry_can_name_only_railcasts_classes_of_data(name):
    size, text, *arrays = pack(Spot(1, 2.0))
    text = text.replace(b'"simcore.track.graph", "Spot"', '"{}", "{}"'.format(*name).encode())
    with pytest.raises(TypeError):
        reloaded([len(text).to_bytes(len(size), "little"), text, *arrays])


def test_values_come_back_with_their_types():
    values = [
        (1, 1.0, True),
        np.float64(0.1),
        {(1, "a"): frozenset({2})},
        float("inf"),
        ("\ud800",),
    ]
    assert repr(reloaded(pack(values))) == repr(values)


def test_data_that_differs_in_any_way_has_another_digest():
    @dataclass
    class Other:
        link: int
        offset: float

    alike = [1, 1.0, True, "1", (1,), [1], {1}, np.ones(1), np.ones((1, 1)), np.ones(1, int)]
    alike += [Spot(1, 2.0), Other(1, 2.0), (1, 2.0), {"a": 1, "b": 2}, {"b": 2, "a": 1}]
    assert len({*map(digest, alike)}) == len(alike)
    assert digest([Spot(1, 2.0), {"x", "y"}]) == digest([Spot(1, 2.0), {"y", "x"}])
