"""Which trip follows which. Stops W and E are 5 km apart, and the shortest layover is 60 s."""

from dataclasses import replace

import numpy as np
import pytest

from simcore.inputs.timetable.trips import Trip
from simcore.operations.linking import Linker
from simcore.operations.whole_trips import Cuts
from simcore.scenario.fleet import turns_on
from tests.building import straight_line

POINTS = {"W": (0, 0), "E": (5000, 0)}


@pytest.fixture(scope="module")
def turns():
    scenario = straight_line().trip("T", "AB").load()
    return replace(turns_on(scenario.network, scenario.inputs), point_of=POINTS.__getitem__)


def trip(stops, *times, name="T", block="P", line="1"):
    clock, none = np.array(times, float), np.zeros(len(times), int)
    return Trip(name, line, "", block, "", tuple(stops), clock, clock, none > 0, none)


@pytest.mark.parametrize(
    ("rule", "kept", "start", "least"),
    [
        ("mend", "", 1500, 60 + 100),
        ("mend", "", 1100, 100),
        ("widen", "", 1100, 60 + 100),
        ("widen", "1", 1100, 100),
        ("anew", "", 1500, np.inf),
        ("anew", "1", 1500, 60 + 100),
        ("anew", "", 1020, 20),
    ],
)
def test_the_layover_that_an_old_link_needs(turns, rule, kept, start, least):
    trips = [trip("WE", 0, 1000), trip("EW", start, start + 1000)]
    linker = Linker(trips, turns, 0.1, rule, kept)
    assert linker.old.least.tolist() == [least]
    assert linker.today.least.tolist() == [start - 1000]
    assert linker.runs_on.tolist() == [start < 1060]


@pytest.mark.parametrize(("later", "blocks"), [(940, [[0, 1]]), (941, [[0], [1]])])
def test_a_link_with_an_empty_run_keeps_the_time_for_it(turns, later, blocks):
    """5 km take 1,000 s, of the 2,000 s that there are."""
    linker = Linker([trip("WE", 0, 1000), trip("WE", 3000, 4000)], turns, 0, "anew", ())
    linked = linker.link(linker.starts, linker.ends + np.array([later, 0]))
    assert (linked.blocks, linked.vehicles) == (blocks, len(blocks))


@pytest.mark.parametrize(("rule", "blocks"), [("mend", [[0], [1]]), ("anew", [[0, 1]])])
def test_mending_leaves_two_blocks_apart_that_one_vehicle_can_run(turns, rule, blocks):
    linker = Linker([trip("WE", 0, 1000), trip("EW", 1200, 2200, block="Q")], turns, 0, rule, ())
    linked = linker.link(linker.starts, linker.ends)
    assert (linked.blocks, linked.vehicles) == (blocks, 1)
    assert linked.links.spare(linker.starts, linker.ends).tolist() == [200 - 60]


@pytest.mark.parametrize(("placed", "ends"), [("VZ", ("V", "Z")), ("", ("A", "D"))])
def test_a_cut_trip_lasts_as_long_beyond_the_map_as_was_published(placed, ends):
    published = trip("VABXCDZ", 0, 100, 200, 300, 400, 500, 750)
    parts = [trip("AB", 160, 260), trip("WE", 200, 300, name="U (2)")]
    parts.append(trip("CD", 460, 590, name="T (2)"))
    whole, other = Cuts({"T": ("A", "D")}, [published], placed.__contains__).wholes(parts)
    assert (whole.parts, whole.outline.stops) == ([0, 2], ends)
    assert whole.outline.departures.tolist() == [160 - 100, 590 + 250]
    assert (other.parts, other.outline is parts[1]) == ([1], True)
