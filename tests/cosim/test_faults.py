"""The seven threats, against a naive controller and a guarded one."""

import tomllib

import polars as pl
import pytest
from pytest import approx

import simcore
from tests.building import EIGHT
from tests.fmus import example, write_federation

pytestmark = pytest.mark.long  # federations of processes

# The main line's tram comes into the approach at 08:00:17, and is on the crossing from about
# 08:00:31 to 08:00:43. The side line's cycle is green all that time.
FAULTS = {
    "repetition": {"seconds": 20.5},
    "deletion": {},
    "insertion": {},
    "resequencing": {"places": 22},
    "corruption": {},
    "delay": {"seconds": 25},
    "masquerade": {},
}
START, END = EIGHT + 12, EIGHT + 50
INPUT = "controller.main_line"
UNSAFE = {"network.light.side.green": True, "network.sensor.crossing.occupied": True}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder, plan = (
        tmp_path_factory.mktemp("faults"),
        tomllib.loads(example()["federation.toml"].decode()),
    )
    safe = [{"never": UNSAFE}, {"kpi": "completed", "at_least": 1}]
    falls_back = {"once": {"controller.safe_state": True, "network.sensor.crossing.occupied": True}}
    plan["federate"][0].pop("broker")
    plan["fault"], plan["expect"] = [], [*safe, {"never": falls_back["once"]}]
    plan["case"] = [
        {
            "name": f"{kind} {style}",
            "parameters": {"controller.guarded": style == "guarded"},
            "fault": [{"kind": kind, "link": INPUT, "from": START, "to": END, **more}],
            "expect": safe + [falls_back] * (style == "guarded"),
        }
        for kind, more in FAULTS.items()
        for style in ("naive", "guarded")
    ]
    write_federation(folder, example(), **plan)
    simcore.federate(folder, {"timetable.to": "08:01"}, deterministic=True, out=folder / "out")
    return folder / "out"


def case(out, name):
    return pl.read_csv(out / "cases.csv").filter(case=name).row(0, named=True)


def messages(out, name):
    rows = pl.read_csv(out / case(out, name)["folder"] / "messages.csv", infer_schema_length=None)
    fields = pl.col("payload").str.split(";").list
    return rows.filter(destination=INPUT).with_columns(
        sequence=fields.get(1).cast(int),
        trams=fields.get(3),
        took=pl.col("received") - pl.col("sent"),
    )


def test_undisturbed_messages_arrive_in_order_after_the_links_delay(out):
    rows = messages(out, "main").drop_nulls("received")
    assert rows.columns[:6] == ["sent", "received", "source", "destination", "payload", "fault"]
    assert rows["took"].to_list() == approx([0.05] * len(rows))
    assert rows["sequence"].to_list() == list(range(1, len(rows) + 1))
    assert case(out, "main")["verdict"] == "pass"


@pytest.mark.parametrize("kind", FAULTS)
def test_the_naive_controller_fails_where_the_guarded_one_falls_back(out, kind):
    naive, guarded = case(out, f"{kind} naive"), case(out, f"{kind} guarded")
    assert naive["verdict"] == "fail"
    assert "green = true and network.sensor.crossing.occupied = true at 08:00:" in naive["reasons"]
    assert (guarded["verdict"], guarded["reasons"]) == ("pass", "")


@pytest.mark.parametrize("kind", FAULTS)
def test_a_fault_has_its_defined_effect(out, kind):
    usual = messages(out, "main").filter(pl.col("sent").is_between(START, END, closed="left"))
    rows = messages(out, f"{kind} naive")
    struck, sound = rows.filter(fault=kind), rows.filter(pl.col("fault").is_null())
    if kind == "resequencing":
        order = rows.drop_nulls("received").sort("received")["sequence"].to_list()
        held = struck["sequence"][0]
        assert order[held - 1 : held + 22] == [*range(held + 1, held + 23), held]
        return
    assert struck["sent"].equals(usual["sent"])
    is_added = kind in ("repetition", "insertion", "masquerade")
    assert set(sound["payload"]).issuperset(usual["payload"]) == is_added
    if kind in ("repetition", "deletion", "delay"):
        assert struck["payload"].equals(usual["payload"])
        took = None if kind == "deletion" else approx(0.05 + FAULTS[kind]["seconds"], abs=0.003)
        assert struck["took"].to_list() == [took] * len(usual)
    elif kind == "corruption":
        assert (struck["trams"].cast(int) == 1 - usual["trams"].cast(int)).all()
    else:
        sender = "intruder" if kind == "insertion" else usual["source"][0]
        assert set(struck.select("source", "trams").rows()) == {(sender, "0")}
