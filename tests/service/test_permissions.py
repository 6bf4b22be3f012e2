"""Every page and route in the URL table, as a stranger, an outsider and a viewer meet it."""

import io
import re
import zipfile

import pytest
from django.apps import apps
from django.urls import URLResolver, get_resolver

from railcast.federations.models import Cosimulation
from railcast.jobs.models import Errand, Task
from railcast.scenarios.models import Scenario
from tests.building import straight_line
from tests.service.installation import wait_for
from tests.service.observing import upload_observed
from tests.service.visitor import Visitor, number_in, words

SECRET = "Zzyzx"  # in every name that belongs to the owner
CHANGES = ("POST", "PUT", "PATCH", "DELETE")
PUBLIC = {"sign-in/", "healthz", "api/v1/openapi.json", "api/v1/", "welcome/<str:token>/"}
# These make something of the viewer's own, and leave the owner's as it is.
MAKE_THEIR_OWN = ("/copy/", "/copies", "/variant/", "/variants", "/sweep/", "/sweeps")
ONLY_ASK = ("/check/", "/check")
# The runs below have no roads, lights or demand. Only those with the right hear so.
NOT_THERE = ("road_kpis.csv", "sensor_counts.csv", "road_differences.csv", "light_delays.csv")
NOT_THERE += ("passenger_gains.csv",)
EDIT = {"kind": "halting", "value": 5}
# Valid values for any request, so that only the lack of a right can turn it down.
FIELDS = {
    **{"name": "Mine", "replications": 1, "seed": 1, "everyone": "editor", "username": "first"},
    **{"edit": EDIT, "edits": [EDIT], "varied": "value", "values": [1, 2], "base": 1},
    "observed": 1,
    "schedule": "0 5 * * *",
    "thresholds": [{"kpi": "late", "bound": "at_most", "value": 0.5}],
    **{"password": "twelve-green-trams", "old_password": "wrong"},
}


def routes(patterns=None, prefix=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, prefix + str(each.pattern))
        else:
            yield prefix + str(each.pattern)


def stored_cosimulation(owner, scenario):
    """Its rows are made here, since a real one takes seconds and has its own tests."""
    version = Scenario.objects.get(id=scenario).newest
    made = Cosimulation.objects.create(
        version=version, author=owner, replications=1, seed=1, chosen=[0], status="done"
    )
    summary = {"name": SECRET, "verdict": "pass", "messages": 0, "faults": {}, "folder": "cases/1"}
    summary |= {"reasons": [], "latency": [], "estimation_error": []}
    made.cases.create(number=1, summary=summary, effects=[], timeline={})
    content = version.files.get(name="timetable.csv").content
    made.files.create(name="cases/1/messages.csv", size=1, content=content)
    return made


@pytest.fixture(scope="module")
def world(new_user, outside):
    """One of each thing, shared with a team for viewing."""
    owner, viewer = new_user(), new_user()
    api, plan = owner.api, straight_line(**{"A": 100, SECRET: 900})
    plan.trip(SECRET, ["A", SECRET], line=SECRET)
    plan.texts["edits.toml"] = '[[edit]]\nkind = "halting"\nvalue = 1\n'
    scenario = api.upload(plan.files(), SECRET)
    run = api.run(scenario)
    team = api.add("/teams", name=f"{SECRET} {owner.user.id}")["id"]
    api.add(f"/teams/{team}/members", username=viewer.user.username)
    comparison = api.add(f"{scenario}/comparisons", base=number_in(scenario), replications=2)["id"]
    api.ended(f"/comparisons/{comparison}")
    sweep = api.add(f"{scenario}/sweeps", **{k: FIELDS[k] for k in ("edit", "varied", "values")})
    wait_for(lambda: not api.read(f"/sweeps/{sweep['id']}")["is_active"])
    for path in (scenario, f"/scenarios/{sweep['scenario']}"):
        api.put(
            f"{path}/sharing", json={"teams": [{"team": team, "role": "viewer"}]}
        ).raise_for_status()
    rules = {"schedule": "0 0 29 2 *", "thresholds": FIELDS["thresholds"]}
    assessment = api.add(
        f"{scenario}/assessments", name=SECRET, emails=["private@localhost"], **rules
    )
    visits = f"trip,stop,arrival,departure\n{SECRET},A,,08:00\n{SECRET},{SECRET},08:02,\n"
    observed = upload_observed(api, scenario, visits.encode(), f"{SECRET}.csv")
    study = api.ended(f"/studies/{api.add(f'{scenario}/advice', replications=2)['id']}")
    feed = {"address": f"{outside.web.url}/private@localhost", "time_zone": "UTC"}
    api.put(f"{scenario}/recording", json=feed | {"is_paused": True}).raise_for_status()
    ids = {
        "scenario_id": number_in(scenario),
        "number": 1,
        "place": 1,
        "file_id": api.read(f"{scenario}/versions/1")["files"][1]["id"],
        "run_id": number_in(run),
        "link_id": api.add(f"{run}/links")["id"],
        "comparison_id": comparison,
        "sweep_id": sweep["id"],
        "assessment_id": assessment["id"],
        "observed_id": observed["id"],
        "study_id": study["id"],
        "file_name": study["downloads"][0],
        "cosimulation_id": stored_cosimulation(owner.user, number_in(scenario)).id,
        "file_path": "cases/1/messages.csv",
        "team_id": team,
        "user_id": owner.user.id,
        "token_id": api.add("/tokens", name=SECRET)["id"],
        "secret": "guessed",
        "token": "guessed",
    }
    wait_for(lambda: not Task.objects.exists())
    return owner, viewer, ids


def address(route, ids):
    """A new kind of object in a route fails here, until `world` has one."""
    return "/" + re.sub(r"<(?:\w+:)?(\w+)>", lambda name: str(ids[name[1]]), route)


def attempt(visitor, method, route, ids, description):
    path, file = address(route, ids), {"files": ("halting.csv", b"stop,distribution,mean\n")}
    if not route.startswith("api/"):
        if method == "GET":
            return visitor.get(path, params={"span": 48})
        visitor.get("/sign-in/")
        headers = {"X-CSRFToken": visitor.cookies["csrftoken"]}
        fields = {key: value for key, value in FIELDS.items() if isinstance(value, str | int)}
        return visitor.request(method, path, data=fields, files=file, headers=headers)
    client, path = visitor.api, path.removeprefix("/api/v1")
    operations = description["paths"].get("/" + re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", route), {})
    content = operations.get(method.lower(), {}).get("requestBody", {}).get("content", {})
    if "multipart/form-data" in content:
        return client.request(method, path, files=file)
    schema = re.search(r"schemas/(\w+)", str(content))
    keys = description["components"]["schemas"][schema[1]]["properties"] if schema else ()
    body = {key: FIELDS[key] for key in keys if key in FIELDS}
    return client.request(method, path, json=body, params={"trip": SECRET})


def attempts(visitor, ids, methods, which=lambda route: True):
    description = visitor.get("/api/v1/openapi.json").json()
    for route in filter(which, dict.fromkeys(routes())):
        for method in methods:
            yield route, method, attempt(visitor, method, route, ids, description)


def everything():
    """All rows, but for what signing in and using a token note down."""
    own = (m for m in apps.get_models() if m.__module__.startswith("railcast."))
    tables = {
        m.__name__: list(m.objects.order_by("pk").values()) for m in own if m not in (Task, Errand)
    }
    for row in tables["Token"]:
        del row["last_used"]
    # As text, since a KPI with no value is NaN, which equals nothing.
    return tables | {"Replication": list(map(str, tables["Replication"]))}


def found(route):
    return 409 if route.endswith(NOT_THERE) else 200


def names_an_object(route):
    return "<" in route


def test_a_stranger_gets_only_the_public_pages(service, world):
    stranger, before = Visitor(service.url), everything()
    stranger.api = Visitor(f"{service.url}/api/v1")
    for route, method, answer in attempts(
        stranger, world[2], ("GET", *CHANGES), lambda r: r not in PUBLIC
    ):
        assert SECRET not in answer.text, (method, route)
        is_turned_away = answer.status_code in (401, 404, 405) or answer.url.path == "/sign-in/"
        assert is_turned_away, (method, route)
    assert everything() == before


def test_an_outsider_sees_nothing(new_user, world):
    outsider, ids = new_user(), world[2]
    before = everything()
    for route, _, answer in attempts(outsider, ids, ["GET"]):
        assert SECRET not in answer.text, route
    for route, method, answer in attempts(outsider, ids, ("GET", *CHANGES), names_an_object):
        refusal = 403 if re.search("users/", route) else 404  # these are for administrators
        assert answer.status_code in (refusal, 405), (method, route)
    assert everything() == before


def test_a_viewer_changes_nothing(world):
    _, viewer, ids = world
    before = everything()

    def is_the_owners(route):
        return names_an_object(route) and not route.endswith((*MAKE_THEIR_OWN, *ONLY_ASK))

    for route, method, answer in attempts(viewer, ids, CHANGES, is_the_owners):
        assert answer.status_code in (403, 404, 405), (method, route)
    for route, _, answer in attempts(viewer, ids, ["GET"]):
        assert "private@localhost" not in answer.text, route
        assert "/shared/" not in answer.text or "openapi" in route, route
    assert everything() == before


def test_the_owner_gets_every_page_that_the_others_were_refused(world):
    """So the addresses and values above are real ones."""
    owner, viewer, ids = world
    for route, _, answer in attempts(owner, ids, ["GET"], names_an_object):
        if not route.startswith(("shared/", "welcome/")) and "users/" not in route:
            assert answer.status_code in (found(route), 405), route
        if route.endswith("export.fmu"):  # checked here, since building another takes seconds
            description = zipfile.ZipFile(io.BytesIO(answer.content)).read("modelDescription.xml")
            assert f"The Railcast scenario {SECRET}" in description.decode()
    assert SECRET in words(viewer.get(f"/runs/{ids['run_id']}/line/"))


def test_a_read_only_link_shows_one_run_until_it_is_revoked(service, world):
    owner, _, ids = world
    owner.send_form(f"/runs/{ids['run_id']}/links/")
    link = owner.api.read(f"/runs/{ids['run_id']}/links")["items"][-1]
    stranger, ids = Visitor(service.url), ids | {"secret": link["url"].split("/")[-2]}
    for route, _, answer in attempts(stranger, ids, ["GET"], lambda r: r.startswith("shared/")):
        assert (answer.status_code, answer.history) == (found(route), []), route
        assert not re.search(r'"/(runs|scenarios)/', answer.text), route
    owner.send_form(f"/runs/{ids['run_id']}/links/{link['id']}/revoke/")
    assert stranger.get(link["url"]).status_code == 404


def test_rights_follow_the_sharing_and_the_team(new_user, shuttle):
    owner, colleague = new_user(), new_user()
    path = owner.upload(shuttle.files())
    team = number_in(owner.send_form("/teams/", name=f"Team {owner.user.id}").url.path)
    owner.send_form(f"/teams/{team}/", username=colleague.user.username)

    def rights():
        changes = ({"name": "New"}, {"is_archived": False})
        answers = [colleague.get(path), *(colleague.api.patch(path[:-1], json=c) for c in changes)]
        return [answer.status_code for answer in answers]

    assert rights() == [404, 404, 404]
    owner.send_form(f"{path}share/", everyone="none", **{f"team-{team}": "editor"})
    assert rights() == [200, 200, 403]
    assert "needs a manager" in words(
        owner.send_form(f"/teams/{team}/members/{owner.user.id}/remove/")
    )
    colleague.send_form(f"/teams/{team}/members/{colleague.user.id}/remove/")
    assert rights() == [404, 404, 404]
    owner.send_form(f"{path}share/", everyone="viewer", **{f"team-{team}": "none"})
    assert rights() == [200, 403, 403]
    copy = colleague.send_form(f"{path}versions/1/copy/").url.path
    assert (Scenario.objects.get(id=number_in(copy)).owner, owner.get(copy).status_code) == (
        colleague.user,
        404,
    )
    owner.send_form(f"{path}delete/")


def test_a_comparison_does_not_show_a_private_base_to_the_variants_viewers(new_user, shuttle):
    owner, viewer = new_user().api, new_user().api
    base, variant = owner.upload(shuttle.files(), SECRET), owner.upload(shuttle.files())
    owner.put(f"{variant}/sharing", json={"everyone": "viewer"})
    made = owner.add(f"{variant}/comparisons", base=number_in(base), replications=2)
    paths = [
        f"/comparisons/{made['id']}",
        f"/runs/{made['base_run']}",
        f"/runs/{made['variant_run']}",
    ]
    assert [viewer.get(path).status_code for path in paths] == [404, 404, 200]
    owner.delete(variant).raise_for_status()
