"""Traffic lights and halting places, from what a map has on and beside the track."""

import pytest
from pytest import approx

from tests.maps import ORIGIN, degrees, said
from tests.typical.avenue import SIGNALS, Avenue, days


def stop_lines(avenue, **settings):
    lights = avenue.load(**settings).day.lights
    return sorted(round(light.fixture.point[0] - ORIGIN.real) for light in lights)


@pytest.mark.parametrize(
    ("nodes", "expected"),
    [
        ({400: SIGNALS}, [396]),
        ({400: {"railway": "tram_crossing", "crossing": "traffic_signals"}}, [396]),
        ({400 + 6j: SIGNALS}, [396]),
        ({400: {"railway": "tram_level_crossing"}, 400 + 20j: SIGNALS}, [396]),
        ({400: SIGNALS, 420: SIGNALS, 440: SIGNALS}, [396]),
        ({400: SIGNALS, 1000: SIGNALS}, [396, 996]),
        ({400 + 40j: SIGNALS}, []),
        ({400: {"railway": "tram_level_crossing"}}, []),
        ({400: {"railway": "level_crossing", "crossing:barrier": "full"}, 400 + 20j: SIGNALS}, []),
    ],
    ids=[
        *("on the track", "for people", "beside it", "guarding a crossing", "one crossing"),
        *("two crossings", "on another street", "no signal", "with barriers"),
    ],
)
def test_each_crossing_with_signals_has_one_stop_line(nodes, expected):
    avenue = Avenue().every(600)
    for point, tags in nodes.items():
        avenue.tagged(point, **tags)
    assert stop_lines(avenue) == expected


def test_a_tram_that_is_let_into_a_junction_meets_no_light_on_its_way_out():
    avenue = Avenue().every(600).tagged(350, **SIGNALS).tagged(450, **SIGNALS)
    assert stop_lines(avenue) == [346, 446]
    for x in (370, 390, 410, 430):
        avenue.map.way(x - 400j, x, x + 400j, oneway="yes")
        for stop, point in ((f"S{x}", x - 300j), (f"N{x}", x + 300j)):
            avenue.feed.add("stops", stop, stop, *degrees(point), "")
        avenue.every(600, steps=(90,), count=1, stops=(f"S{x}", f"N{x}"))
    assert stop_lines(avenue) == [346]


def test_a_light_of_the_scenarios_own_takes_the_place_of_the_assumed_one():
    avenue = Avenue().every(600).tagged(400, **SIGNALS).tagged(1000, **SIGNALS)
    row = f"Own,{ORIGIN.real + 390},{ORIGIN.imag},60,30"
    assert stop_lines(avenue.file("lights.csv", "light,x,y,cycle,green", row)) == [390, 996]


def test_a_light_costs_what_its_partial_priority_leaves():
    """Red ends after 35 s and green is held for 10 s, so 25 s of the 89 s cycle stop a tram."""
    flat_out = Avenue().every(601, steps=(1, 1, 1), count=100)
    lit = Avenue().every(601, steps=(1, 1, 1), count=100).tagged(400, **SIGNALS)
    times = [days(avenue.load(), 10) for avenue in (flat_out, lit)]
    without, with_light = ((each[0, :, 1::4] - each[1, :, ::4]).mean() for each in times)
    stopping = 50 / 3.6 * (1 / 2 + 1 / 2.4)
    assert with_light - without == approx(25 / 89 * (25 / 2 + stopping), abs=1.5)


def test_plain_takes_no_lights_from_the_map():
    assert stop_lines(Avenue().every(600).tagged(400, **SIGNALS), operation__assume="plain") == []


def test_a_map_with_no_signals_says_where_their_delay_goes():
    assert "among the hold-ups" in said(Avenue().every(600).load(), "assumed.no_lights")[0].message


@pytest.mark.parametrize(("metres", "places"), [(35, 1), (70, 2), (300, 3)])
def test_a_platform_has_a_place_for_each_tram_that_fits(metres, places):
    avenue = Avenue().every(600)
    avenue.map.way(700 - metres / 2 - 2j, 700 + metres / 2 - 2j, railway="platform")
    assert avenue.load().inputs.places.values == {("B",): places}


def test_trams_halt_together_only_at_a_long_platform():
    def overlaps(avenue):
        arrivals, departures = days(avenue.every(20, count=2).load())
        return (arrivals[:, 5] < departures[:, 1]).any()

    halts = "halting.csv", "stop,distribution,mean", "B,constant,90", "*,constant,0"
    long = Avenue().file(*halts).file("platforms.csv", "stop,places", "B,2")
    assert overlaps(long)
    assert not overlaps(Avenue().file(*halts))
