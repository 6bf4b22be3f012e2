"""The test's FMU refuses a get after a set with no step between, as FMI 2 allows it to."""

import io
import zipfile

import pytest

import simcore
from simcore.cosim.fmus import Fmu, FmuDevice
from simcore.cosim.values import ticks
from tests.building import EIGHT, straight_line
from tests.fmus import in_c, link, write_federation


def light(takes_any_step):
    if takes_any_step:
        return in_c()
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(in_c())) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'StepSize="true"', b'StepSize="false"'))
    return changed.getvalue()


def test_an_input_between_two_fixed_steps_shows_at_once_and_acts_at_the_next(tmp_path):
    (tmp_path / "c.fmu").write_bytes(light(takes_any_step=False))
    fmu = Fmu(tmp_path / "c.fmu")
    fmu.load("c", tmp_path / "unpacked")
    with fmu.instance(0.0, {}):
        device = FmuDevice(fmu, 0, ticks(1))
        for time, value in ((0.25, 5.0), (0.5, 7.0)):
            device.advance(ticks(time))
            device.write("probe", value)
            assert (device.read("probe"), device.read("echo")) == (value, 0.0)
        device.advance(ticks(1))
        assert (device.read("probe"), device.read("echo")) == (7.0, 7.0)


@pytest.mark.parametrize("takes_any_step", [False, True])
@pytest.mark.long
def test_messages_and_changes_between_steps_break_no_rule(tmp_path, takes_any_step):
    plan = straight_line().trip("t", "AB").equip("light", "L", 800, cycle=60, green=45)
    folder = write_federation(
        tmp_path,
        plan.files() | {"c.fmu": light(takes_any_step)},
        federation={"processes": "one"},
        federate=[{"name": "c", "fmu": "c.fmu", "step": 5}],
        link=[
            link("network.trip.t.distance", "c.probe", every=1, delay=0.25),
            link("c.green_until", "network.light.L.green_until", every=1),
        ],
        change=[{"at": EIGHT + 10, "set": {"c.cycle": 300, "c.green_time": 200}}],
    )
    (case,) = simcore.federate(folder, deterministic=True).cases
    assert case.visits["arrival"][1] == pytest.approx(EIGHT + 70.331, abs=0.01)
