"""The network's ports, worked directly."""

import json
import math

import pytest
from pytest import approx

from simcore.cosim.network_device import NetworkDevice
from simcore.cosim.preparing import prepare
from simcore.cosim.values import ticks
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import begin
from tests.building import EIGHT, V50, fork, kinematic_time, straight_line, with_passing_loop
from tests.road.building import Streets


def network(plan, *ports, sensor=""):
    """Inputs among the ports are a controller's from the start."""
    text = f'federate = [{{name = "c", fmu = "c.fmu"}}]\nsensor = [{sensor}]\n'
    for number, port in enumerate(ports):
        is_input = port.endswith(("green", "green_until", ".stop", ".hold", ".position"))
        ends = (f"c.v{number}", f"network.{port}")[:: 1 if is_input else -1]
        text += '[[link]]\nfrom = "{}"\nto = "{}"\nevery = 1\n'.format(*ends)
    plan.texts["federation.toml"] = text
    federation = prepare(plan.load(), None)
    simulation = begin(federation.scenario, RunOptions(deterministic=True), 1)
    return NetworkDevice(simulation, federation.wiring, overtime=3600)


def changes(device, port):
    """Seconds after eight, with each new value, to the end of the run."""
    found = [(None, device.read(port))]
    while not device.is_finished:
        device.advance(now := device.next_time())
        if device.read(port) != found[-1][1]:
            found.append((now / 1000 - EIGHT, device.read(port)))
    return found[1:]


def command(device, seconds, port, value):
    device.advance(ticks(EIGHT + seconds))
    device.write(port, value)


def test_a_sensor_reports_the_front_and_the_tail_to_the_millisecond():
    sensor = '{name = "s", x = 400, y = 0, length = 50}'
    device = network(
        straight_line().trip("t", "AB"), "sensor.s.present", "sensor.s.trip", sensor=sensor
    )
    front = V50 / 2 + 300 / V50
    expected = [(approx(front, abs=0.002), 1), (approx(front + 80 / V50, abs=0.002), 0)]
    assert changes(device, "sensor.s.present") == expected
    assert device.read("sensor.s.trip") == "t"


def test_a_command_takes_back_what_was_foreseen():
    plan = straight_line().trip("t", "AB").equip("light", "L", 300, cycle=60, green=60)
    device = network(plan, "sensor.s.count", "light.L.green", sensor='{name = "s", x = 318, y = 0}')
    command(device, 0, "light.L.green", True)
    command(device, 5, "light.L.green", False)
    command(device, 100, "light.L.green", True)
    assert changes(device, "sensor.s.count") == [(approx(100 + math.sqrt(2 * 18), abs=0.01), 1)]


def test_a_held_tram_leaves_when_it_is_let_go():
    plan = straight_line(A=100, B=500, C=900).trip("t", "ABC")
    device = network(plan, "stop.B.hold", "stop.B.occupied", "vehicles", "trip.t.x")
    command(device, 0, "stop.B.hold", True)
    command(device, 200, "stop.B.hold", False)
    (state,) = json.loads(device.read("vehicles"))
    assert state == {
        "trip": "t",
        "line": "1",
        "halting": True,
        "x": 500,
        "y": 0,
        "speed": 0,
        "distance": 430,
    }
    device.advance(ticks(EIGHT + 210))
    assert (device.read("trip.t.x"), device.read("stop.B.occupied")) == (approx(550), False)
    assert device.simulation.departures[1] == EIGHT + 200


def test_a_signal_can_be_held_at_stop_but_not_cleared_into_an_occupied_block():
    plan = straight_line(A=100, B=900).trip("t", "AB").trip("u", "AB", at=EIGHT + 30)
    device = network(plan.equip("signal", "S", 300), "signal.S.stop", "stop.B.count")
    command(device, 100, "signal.S.stop", False)
    first = 100 + kinematic_time(600)
    expected = [
        (approx(first, abs=0.002), 1),
        (approx(first + 20 + kinematic_time(600), abs=0.1), 2),
    ]
    assert changes(device, "stop.B.count") == expected


@pytest.mark.parametrize(("position", "completes"), [("left", True), ("right", False)])
def test_a_tram_waits_until_its_switch_is_set_for_it(position, completes):
    plan = fork().trip("t", "AL")
    plan.sheet.switch("W", 0)
    device = network(plan, "switch.W.position", "stop.L.count")
    command(device, 200, "switch.W.position", position)
    assert [time > 200 for time, _ in changes(device, "stop.L.count")] == [True] * completes
    assert device.simulation.awaits_command != completes


def test_a_switch_sends_a_tram_to_another_track_of_a_station():
    plan = with_passing_loop(straight_line(A=100, B=500, B2=500 + 4j, C=900), 300, 700)
    plan.table("tracks", "line,stop,alternative", "*,B,B2").trip("t", "ABC").sheet.switch("W", 300)
    device = network(plan.set(dispatch__policy="priority"), "switch.W.position", "trip.t.y")
    command(device, 0, "switch.W.position", "left")
    device.advance(ticks(EIGHT + 55))
    assert device.read("trip.t.y") == approx(4)


def test_a_roads_light_obeys_commands_and_its_sensor_counts():
    plan = Streets().road("a", 0, 100, exit="yes").demand(a=900).hours(1).set(road__warm_up=0)
    plan.table("road_lights", "section,cycle,green", "a,60,30")
    plan.table("road_sensors", "sensor,section", "loop,a")
    device = network(plan, "road_light.a.green", "road_sensor.loop.count")
    command(device, 600, "road_light.a.green", True)
    assert device.read("road_sensor.loop.count") == 0
    device.advance(ticks(EIGHT + 3000))
    assert device.read("road_sensor.loop.count") == approx(900 * 2400 / 3600, rel=0.12)
