"""Passengers in the service's comparisons, sweeps and assessments."""

import pytest

import simcore
from tests.passengers.test_comparing import shuttle
from tests.passengers.travelling import HOUR, trams_at
from tests.service.installation import wait_for
from tests.service.test_assessments import add, outcome
from tests.service.visitor import figures, number_in, words


def without_demand():
    return trams_at(range(0, HOUR, 600)).files()


def test_a_comparison_equals_the_commands(planner, tmp_path):
    api, plans = planner.api, {"base": shuttle(), "denser": shuttle(300)}
    sides = [simcore.load_scenario(plan.write(tmp_path / name)) for name, plan in plans.items()]
    base, variant = (
        api.upload({file.name: file.read_bytes() for file in (tmp_path / name).iterdir()})
        for name in plans
    )
    made = api.add(f"{variant}/comparisons", base=number_in(base), replications=4)
    found = api.ended(path := f"/comparisons/{made['id']}")
    summary = simcore.compare(*sides, replications=4, out=tmp_path).summary
    assert (found["answer"], found["passengers"]) == (summary["answer"], summary["passengers"])
    assert found["differences"]["passenger_hours"]["mean"] == pytest.approx(-10, abs=1.5)
    for client in (api, planner):
        gains = client.get(f"{path}/passenger_gains.csv").content
        assert gains == (tmp_path / "passenger_gains.csv").read_bytes()
    page = planner.get(f"{path}/")
    assert found["answer"] in words(page)
    assert "A → B 240" in words(page)
    assert "Better (1)" in [layer.get("name") for layer in figures(page)[0]["layers"]]


def test_only_a_scenario_with_demand_offers_the_passengers_kpis(planner):
    api, edit = planner.api, {"kind": "frequency", "line": "1"}
    for files, has_demand in ((shuttle().files(), True), (without_demand(), False)):
        scenario = api.upload(files)
        body = {"edit": edit, "varied": "minutes", "values": [5, 15], "replications": 3}
        path = f"/sweeps/{api.add(f'{scenario}/sweeps', **body)['id']}"
        sweep = wait_for(lambda path=path: not (found := api.read(path))["is_active"] and found)
        point = f"/comparisons/{sweep['points'][0]['id']}/"
        for page in (f"{path}/", point, f"{scenario}/assessments/new/"):
            assert ('value="passenger_wait"' in planner.get(page).text) == has_demand
        assert ("Passenger hours: better" in words(planner.get(f"{path}/"))) == has_demand
        assert (sweep["points"][0]["passengers"] is not None) == has_demand


def test_thresholds_on_passengers_are_judged_and_fail_without_demand(planner, outside):
    api, outside.web.pages["/passengers"] = planner.api, 204
    limits = {"passenger_wait": 400, "stranded": 0}
    thresholds = [{"kpi": kpi, "bound": "at_most", "value": most} for kpi, most in limits.items()]
    assessment = add(api, api.upload(shuttle().files()), thresholds=thresholds)
    for count in (1, 2):
        api.add(f"{assessment}/outcomes")
        judged = outcome(api, assessment, count)
    wait, stranded = judged["checks"]
    assert (judged["status"], stranded["found"], stranded["before"]) == ("passed", [0, 0], [0, 0])
    assert wait["found"][0] == pytest.approx(300, abs=30)
    assert "It neither wins nor loses passenger hours." in words(planner.get(f"{assessment}/"))

    hook = f"{outside.web.url}/passengers"
    assessment = add(api, api.upload(without_demand()), thresholds=thresholds, webhook=hook)
    api.add(f"{assessment}/outcomes")
    judged = outcome(api, assessment)
    assert judged["status"] == "failed"
    assert [check["remark"] for check in judged["checks"]] == ["The scenario has no demand."] * 2
    assert "The scenario has no demand." in words(planner.get(f"{assessment}/"))
    [sent] = wait_for(lambda: [b for _, b in outside.web.posted if b["id"] == judged["id"]])
    said = "BROKEN. Stranded: no value, and should be at most 0 passengers. The scenario has no"
    assert said in " ".join(sent["text"].split())
