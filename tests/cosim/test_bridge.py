"""Estimates, the guard on commands, chance and reconfiguration, in one federation."""

import polars as pl
import pytest
from pytest import approx

import simcore
from tests.building import EIGHT, straight_line
from tests.fmus import in_c, link, write_federation

pytestmark = pytest.mark.long  # federations of processes

COMMAND, PROBE = "network.light.L.green_until", "c.probe"


def lose(start, end, to, **more):
    return {"kind": "deletion", "link": to, "from": EIGHT + start, "to": EIGHT + end, **more}


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    plan = straight_line().trip("t", "AB").equip("light", "L", 800, cycle=60, green=45)
    by_chance = {"fault": [{"kind": "deletion", "link": PROBE, "chance": 0.3}]}
    cases = {
        "cruising": {"fault": [lose(20, 25, PROBE)]},
        "speeding up": {"fault": [lose(5, 8, PROBE)]},
        "chance": by_chance,
        "chance again": by_chance,
        "silence": {"fault": [lose(30, 100, COMMAND)]},
        "forgery": {"fault": [{"kind": "masquerade", "link": COMMAND, "at": EIGHT, "value": 1e9}]},
        "changed": {
            "change": [
                {"at": EIGHT + 30, "set": {"c.cycle": 300, "c.green_time": 10}},
                {"at": EIGHT + 30, "link": PROBE, "delay": 0.25, "every": 20},
            ],
            "expect": [{"kpi": "delay_mean", "at_most": 100}],
        },
    }
    folder = write_federation(
        tmp_path_factory.mktemp("bridge"),
        plan.files() | {"c.fmu": in_c()},
        federation={"processes": "one"},
        federate=[{"name": "c", "fmu": "c.fmu"}],
        link=[
            link("network.trip.t.distance", PROBE, every=1, estimate="linear"),
            link("c.green_until", COMMAND, every=1, telegram=True, key="k", timeout=3),
        ],
        case=[{"name": name, **case} for name, case in cases.items()],
    )
    return {case.name: case for case in simcore.federate(folder, deterministic=True).cases}


def test_estimates_stand_in_for_late_messages_and_report_their_error(cases):
    """At 1 m/s², a straight line through two samples falls short by 1, 3 and 6 m."""
    stand_ins = cases["cruising"].messages.filter(outcome="estimate")
    assert stand_ins["received"].to_list() == [EIGHT + second + 0.5 for second in range(20, 25)]
    assert cases["cruising"].summary()["estimation_error"][0]["most"] < 0.01
    (error,) = cases["speeding up"].summary()["estimation_error"]
    assert error == {"link": PROBE, "count": 3, "mean": approx(10 / 3), "most": approx(6)}
    assert cases["main"].summary()["estimation_error"] == []


def test_faults_by_chance_follow_the_seed(cases):
    rows = cases["chance"].messages.filter(destination=PROBE, source="network.trip.t.distance")
    assert rows["fault"].is_not_null().mean() == approx(0.3, abs=0.12)
    assert cases["chance again"].messages.equals(cases["chance"].messages)


def test_the_network_shows_red_when_its_commands_stay_away(cases):
    (timed_out,) = cases["silence"].messages.filter(outcome="time-out").rows(named=True)
    assert (timed_out["received"], timed_out["payload"]) == (EIGHT + 29 + 3, "0.0")
    assert cases["silence"].visits["arrival"][1] > EIGHT + 100 > cases["main"].visits["arrival"][1]


def test_the_network_rejects_a_forged_command(cases):
    forged = cases["forgery"].messages.filter(fault="masquerade")
    assert forged["outcome"].to_list() == ["rejected: wrong checksum"]


def test_a_change_takes_effect_at_its_time(cases):
    changed = cases["changed"]
    later = changed.messages.filter(
        pl.col("sent") > EIGHT + 30, destination=PROBE, outcome="delivered"
    )
    assert set(later["sent"].diff().drop_nulls()) == {20}
    assert set((later["received"] - later["sent"]).round(3)) == {0.25}
    assert changed.visits["arrival"][1] > EIGHT + 300
    assert (changed.verdict, changed.reasons[0][:13]) == ("fail", "delay_mean is")


def test_the_real_latency_is_measured_on_each_link(cases):
    main = cases["main"]
    counts = {each["link"]: each["count"] for each in main.summary()["latency"] if each["most"] > 0}
    assert counts == dict(main.messages["destination"].value_counts().rows())
