"""The search for a way with reversals skips only what cannot be the cheapest."""

import math
import random

import pytest

from simcore.routes.connecting import Body, Connector
from simcore.routes.paths import appearing
from simcore.track.graph import Spot
from simcore.track.least_costs import LeastCosts
from simcore.track.searching import Leg
from tests.towns import random_town


def test_the_least_cost_is_the_way_ahead_or_a_reversal_and_the_way_back():
    network = random_town(0, 1).load().network
    track, (link, onward) = network.track, next(p.links[:2] for p in network.paths if p.links[1:])
    least = LeastCosts(track, [2.0] * len(track.lengths), 100, {Spot(onward, 3.0): 7}, math.inf)
    before = Spot(link, track.lengths[link] - 2)
    assert least.from_spot(before) == pytest.approx(2 * (2 + 3) + 7)
    assert least.from_spot(track.opposite(before)) == pytest.approx(100 + 2 * (2 + 3) + 7)


@pytest.mark.parametrize("seed", range(6))
def test_a_connection_is_the_same_as_when_every_turn_is_tried(seed, monkeypatch):
    network, chance = random_town(seed, 1).load().network, random.Random(seed)
    track, driven = network.track, {link for path in network.paths for link in path.links}
    links = [link for link, is_open in enumerate(track.is_open) if is_open]

    def somewhere():
        link = chance.choice(links)
        return Spot(link, chance.random() * track.lengths[link])

    bodies = [Body(chance.choice([14, 30, 75, 130]), can_reverse=True) for _ in range(20)]
    tasks = [
        (appearing(track, somewhere(), body.length, driven), body, {somewhere(): Leg(50.0, ())})
        for body in bodies
    ]
    found = [Connector(track, driven).connect(*task) for task in tasks]
    assert any(each and each.turns for each in found)
    monkeypatch.setattr(LeastCosts, "from_spot", lambda *_: 0.0)
    assert found == [Connector(track, driven).connect(*task) for task in tasks]
