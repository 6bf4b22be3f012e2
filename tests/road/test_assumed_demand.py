"""The demand that Railcast assumes for a map always has a way through the map's roads."""

import random
from itertools import product

import pytest

from simcore.findings import Findings
from simcore.scenario.scenario import draft_from_files
from tests.inputs.test_road_maps import Streets, by_ends, town
from tests.maps import CRS


def generated(streets, **tables):
    files = {f"{name}.csv": text.encode() for name, text in tables.items()}
    files["roads.osm"] = streets if isinstance(streets, bytes) else streets.xml()
    return draft_from_files("", files, {"network.crs": CRS}, Findings())


def errors(draft):
    return [str(finding) for finding in draft.findings if finding.severity == "error"]


def test_no_journey_ends_deep_in_a_district_with_no_way_back():
    """Vehicles leave the network on its first street, so they never get to its main road."""
    streets = town().road(750j, 1200j, oneway="yes").road(1200j, 1500j, -300 + 1500j)
    draft = generated(streets.road(1500j, 2500j, highway="primary"))
    assert errors(draft) == []
    roads = draft.day.roads.roads
    assert by_ends(roads)[1500j, 2500j].id not in {each.to_section for each in roads.demand}
    assert draft.day.roads.expected_vehicles > 0


@pytest.mark.parametrize("seed", range(30))
def test_any_tangle_of_one_way_streets_runs(seed):
    draw, streets = random.Random(seed), Streets()
    xs, ys = ([300 * n - draw.choice([0, 0, 280]) * (n % 2) for n in range(6)] for _ in "xy")
    for i, j in product(range(6), range(5)):
        for ends in (
            (complex(xs[i], ys[j]), complex(xs[i], ys[j + 1])),
            (complex(xs[j], ys[i]), complex(xs[j + 1], ys[i])),
        ):
            if draw.random() < 0.7:
                highway = draw.choice(["residential", "primary", "trunk"])
                streets.road(*ends, highway=highway, oneway=draw.choice(["no", "no", "yes", "-1"]))
    assert errors(generated(streets)) == []


def test_assumed_journeys_that_the_planners_turns_rule_out_are_left_out():
    streets = town().road(-400, -400 + 300j).road(-400, -900, highway="primary")
    roads = generated(streets).day.roads.roads
    ids = {ends: section.id for ends, section in by_ends(roads).items()}
    side, way_out = -400 + 300j, ids[-400, -900]
    turns = "from_section,to_section,probability\n"
    turns += f"{ids[0, -400]},{ids[-400, side]},1\n{ids[side, -400]},{ids[-400, 0]},1\n"
    draft = generated(streets, turns=turns)
    assert errors(draft) == []
    assert "road.demand_left_out" in [finding.code for finding in draft.findings]
    assert way_out in {each.to_section for each in roads.demand}
    assert way_out not in {each.to_section for each in draft.day.roads.roads.demand}


def test_freiburg_needs_no_demand_table(shared):
    draft = generated((shared / "data/osm/freiburg-with-roads.osm.bz2").read_bytes())
    assert errors(draft) == []
