"""The streets and the water behind a map."""

import json

import numpy as np
import pytest
import shapely
from playwright.sync_api import expect

import simcore
from simcore.atlas.backdrop import backdrop
from simcore.inputs.osm import surroundings
from tests.map_views import ask
from tests.maps import ORIGIN, city_of, draft_of
from tests.riverside import FEED, riverside, tramway


def points(steps):
    return (np.reshape(steps, (-1, 2)).cumsum(axis=0) - [ORIGIN.real, ORIGIN.imag]).tolist()


@pytest.mark.parametrize("form", ["osm", "pbf"])
def test_streets_and_water_are_read_to_the_metre(form, tmp_path):
    content = riverside().xml() if form == "osm" else riverside().pbf(tmp_path)
    found = json.loads(backdrop(draft_of({f"city.{form}": content, "feed.zip": FEED.zip()})))
    assert [points(each) for each in found["roads"]] == [[[0, 50], [1000, 50]]]  # two ways as one
    assert [points(each) for each in found["streets"]] == [[[500, 50], [500, 400]]]
    [[shore, island]] = found["waters"]
    assert shapely.Polygon(points(shore), [points(island)]).area == 1000 * 200 - 100 * 100 / 2


def test_of_too_many_streets_the_farthest_go(monkeypatch):
    monkeypatch.setattr(surroundings, "MOST_POINTS", 7)
    town = tramway()
    for y in range(100, 1000, 100):
        town.road(1j * y, 1000 + 1j * y)
    streets = json.loads(backdrop(city_of(town, FEED)))["streets"]
    assert [points(each)[0][1] for each in streets] == [100, 200, 300]


def test_a_map_of_tramways_is_not_read_again():
    track = tramway().way(0, -500, highway="residential")
    assert not surroundings.may_have_surroundings(track.xml())
    assert backdrop(city_of(track, FEED)) == ""


def test_a_report_paints_the_water_in_either_theme_and_gives_credit(page, tmp_path):
    simcore.run(city_of(riverside(), FEED).finish(), replications=1, out=tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".map-credit")).to_have_text("© OpenStreetMap contributors")
    colour = """(map, point) => {
      const canvas = map.leaflet.getPane("backdrop").firstChild;
      const [[x, y], { left, top }] = [map.toClient(point), canvas.getBoundingClientRect()];
      return [...canvas.getContext("2d").getImageData(x - left, y - top, 1, 1).data];
    }"""
    lake, island = ([ORIGIN.real + x, ORIGIN.imag - 180] for x in (200, 480))
    for theme, lightness in (("light", range(200, 256)), ("dark", range(80))):
        page.emulate_media(color_scheme=theme)
        ask(page, "(map, point) => map.show(point, 400)", lake)
        red, _, blue, _ = ask(page, colour, lake)
        assert (blue > red, red in lightness) == (True, True)
        assert ask(page, colour, island)[3] == 0
