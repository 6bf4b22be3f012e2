"""What lies behind the service's maps: the map file's streets, and an administrator's tiles."""

import base64
import math

import pytest
from django.test import override_settings
from django.test.testcases import LiveServerThread
from playwright.sync_api import expect

from railcast.scenarios.models import Generation
from tests.map_views import ask
from tests.maps import degrees
from tests.riverside import FEED, riverside
from tests.service.outside import WebServer
from tests.service.visitor import number_in

PIXEL = base64.b64decode("R0lGODlhAQABAIAAAP///wAAACwAAAAAAQABAAACAkQBADs=")
CREDIT = "© <Tile> makers"
_IN_TILE = """(map, [address, right, down]) => {
  const tile = document.querySelector(`.map-tile[src$="${address}"]`);
  const { x, y } = new DOMMatrix(tile.style.transform).transformPoint({ x: right, y: down });
  const [east, north] = map.plan.stops.find((stop) => stop[2] === "A");
  const [wanted, pane] = [map.toClient([east, north]), tile.parentNode.getBoundingClientRect()];
  return Math.hypot(pane.left + x - wanted[0], pane.top + y - wanted[1]);
}"""


@pytest.fixture
def town(planner):
    """In a system whose north is 1.5° off Mercator's there."""
    files = {"city.osm": riverside().xml(), "feed.zip": FEED.zip()}
    return planner.upload(files | {"scenario.toml": b'[network]\ncrs = "EPSG:2180"'})


def test_a_page_has_the_streets_and_no_tiles_and_an_old_one_shows_without(
    service, planner, signed_in, town
):
    answer = signed_in.goto(service.url + town)
    assert "img-src 'self' data: blob:;" in answer.headers["content-security-policy"]
    expect(signed_in.locator(".map-credit")).to_have_text("© OpenStreetMap contributors")
    expect(signed_in.locator(".map-tile")).to_have_count(0)
    Generation.objects.filter(version__scenario=number_in(town)).update(backdrop="")
    signed_in.reload()
    assert ask(signed_in, "(map) => map.backdrop.layers") == []


@pytest.fixture
def tiled(service):
    """A tile server, and the address of a second web server whose settings name it."""
    tiles, web = WebServer(), LiveServerThread("127.0.0.1", lambda application: application)
    with override_settings(
        RAILCAST_TILES_URL=tiles.url + "/{z}/{x}/{y}.png",
        RAILCAST_TILES_ORIGIN=tiles.url,
        RAILCAST_TILES_CREDIT=CREDIT,
    ):
        web.start()
        web.is_ready.wait()
        yield tiles, f"http://127.0.0.1:{web.port}"
        web.terminate()
    tiles.shutdown()


def test_tiles_lie_where_their_numbers_say(signed_in, town, tiled):
    page, (tiles, url) = signed_in, tiled
    longitude, latitude = degrees(100)
    across = (longitude + 180) / 360
    down = (1 - math.log(math.tan(math.pi / 4 + math.radians(latitude) / 2)) / math.pi) / 2
    page.goto(url + town)
    expect(page.locator(".map-credit")).to_contain_text(CREDIT)
    for z in (18, 12):
        (x, right), (y, below) = (divmod(each * 2**z, 1) for each in (across, down))
        address = f"/{z}/{x:.0f}/{y:.0f}.png"
        tiles.pages[address] = PIXEL
        scale = 256 * 2**z / (40_075_017 * math.cos(math.radians(latitude)))
        look = "(map, zoom) => void map.leaflet.setView(map.toLatLng(map.plan.stops[0]), zoom)"
        ask(page, look, math.log2(scale))
        expect(page.locator(f'.map-tile[src$="{address}"]')).to_be_visible()
        assert ask(page, _IN_TILE, [address, 256 * right, 256 * below]) < 1
