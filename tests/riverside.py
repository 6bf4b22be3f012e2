"""A small map of a tramway with two streets, a footpath, and a lake with an island."""

from tests.inputs.test_road_maps import Streets
from tests.maps import Feed

FEED = Feed(A=100, B=900).trip("T", "AB")
_LAKE = (
    '<relation id="1"><member type="way" ref="6" role="outer"/>'
    '<member type="way" ref="7" role="outer"/><member type="way" ref="8" role="inner"/>'
    '<tag k="type" v="multipolygon"/><tag k="natural" v="water"/></relation></osm>'
)


class _WithLake(Streets):
    def xml(self):
        return super().xml().replace(b"</osm>", _LAKE.encode())


def tramway(kind=Streets):
    return kind().way(0, 1000)


def riverside():
    town = tramway(_WithLake).road(50j, 500 + 50j, highway="primary")
    town.road(500 + 50j, 1000 + 50j, highway="primary").road(500 + 50j, 500 + 400j)
    town.road(50j, 400j, highway="footway")
    for outline in (
        (-100j, 1000 - 100j, 1000 - 300j),
        (1000 - 300j, -300j, -100j),
        (450 - 150j, 550 - 150j, 450 - 250j, 450 - 150j),
    ):
        town.ways.append(([town.node(point) for point in outline], {}))
    return town
