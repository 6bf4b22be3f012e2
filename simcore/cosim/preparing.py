"""From a scenario with a federation file to a federation that is checked and ready to run."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from simcore.cosim.checking import Checker
from simcore.cosim.connecting import Sensors, connect
from simcore.cosim.errors import require_extra
from simcore.cosim.network_ports import network_ports
from simcore.cosim.plan import NETWORK, Plan, federate_of, local_name
from simcore.cosim.reading import PlanFile
from simcore.cosim.wiring import Wiring
from simcore.findings import Findings, RailcastError, ScenarioError, quoted
from simcore.inputs.files.recognition import FEDERATION
from simcore.inputs.tables.equipment import Fixture, Origin, read_heading
from simcore.inputs.tables.rules import ALL
from simcore.routes.fixtures import place_fixtures
from simcore.scenario.scenario import Scenario

FindFmu = Callable[[str], Path]  # it raises a `RailcastError` for a name that it does not serve


@dataclass(frozen=True)
class Federation:
    plain: Scenario
    scenario: Scenario  # with the gates of commanded switches
    plan: Plan
    wiring: Wiring
    fmus: dict[str, Path]  # by federate


def prepare(scenario: Scenario, find_fmu: FindFmu | None) -> Federation:
    """Raises `ScenarioError` with all that is wrong. It runs no FMU's code.

    Without `find_fmu`, only the network's side is checked.
    """
    findings = Findings(FEDERATION)
    if FEDERATION not in scenario.recipe.sources:
        findings.error(
            "scenario.missing_file", "there is no such file. The federation example has one."
        )
        raise ScenarioError(findings)
    file = PlanFile(scenario.recipe.sources.content(FEDERATION), findings)
    if not (plan := file.read()):
        raise ScenarioError(findings)
    ports, fmus = {NETWORK: network_ports(scenario, (each.name for each in plan.sensor))}, {}
    for number, each in enumerate(plan.federate):
        if find_fmu and each.fmu is not None and each.name != NETWORK:
            require_extra()
            from simcore.cosim.fmus import Fmu

            try:
                fmus[each.name] = find_fmu(each.fmu)
                ports[each.name] = Fmu(fmus[each.name]).ports
            except RailcastError as error:
                file.error("federation.bad_fmu", ("federate", number, "fmu"), str(error))
    calls = {(trip.line, stop) for trip in scenario.day.timetable.trips for stop in trip.stops}
    rows = {
        row for line, stop in calls for row in ((line, stop), (line, ALL), (ALL, stop), (ALL, ALL))
    }
    Checker(plan, ports, rows, file, has_demand=bool(scenario.patronage)).check()
    sensors = _placed(scenario, plan, file)
    if findings.has_errors:
        raise ScenarioError(findings)
    used = {
        local_name(p): ports[NETWORK][local_name(p)]
        for p in _named(plan)
        if federate_of(p) == NETWORK
    }
    linked = [local_name(link.to) for link in plan.link if federate_of(link.to) == NETWORK]
    wired, wiring = connect(scenario, used, linked, sensors)
    return Federation(scenario, wired, plan, wiring, fmus)


def fmus_in(folder: Path) -> FindFmu:
    def find(name: str) -> Path:
        if "\0" in name or not (folder / name).is_file():
            raise RailcastError(f"there is no FMU {quoted(name)} in {folder}. Put it there.")
        return (folder / name).resolve()

    return find


def _placed(scenario: Scenario, plan: Plan, file: PlanFile) -> Sensors:
    sensors = []
    for number, each in enumerate(plan.sensor):
        try:
            heading = read_heading(each.direction) if each.direction else None
        except ValueError as error:
            file.error(
                "federation.bad_value",
                ("sensor", number, "direction"),
                f"{quoted(each.direction)} {error}.",
            )
            continue
        if not scenario.network.track.edges:
            file.error(
                "federation.incoherent",
                ("sensor", number),
                "there is no track. Use road_sensors.csv.",
            )
            continue
        origin = Origin(FEDERATION, file.row_of(("sensor", number)))
        fixture = Fixture(each.name, (each.x, each.y), heading, origin)
        placed = place_fixtures(scenario.network.track, "sensor", [fixture], file.findings)
        sensors += [(own, each.length) for own in placed]
    return sensors


def _named(plan: Plan) -> Iterator[str]:
    yield from (port for link in plan.link for port in (link.source, link.to))
    for case in plan.cases:
        yield from case.parameters
        yield from (port for change in case.change for port in change.set)
        yield from (port for each in case.expect for port in (*each.never, *each.once))
