"""Checks that a federation's parts fit together, before anything starts."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from simcore.cosim.case_names import MAIN
from simcore.cosim.plan import (
    NETWORK,
    Case,
    Change,
    Expectation,
    Fault,
    Link,
    Plan,
    federate_of,
    local_name,
)
from simcore.cosim.reading import Location, PlanFile
from simcore.cosim.values import Port, Value, as_text, fits, from_text
from simcore.findings import did_you_mean, quoted
from simcore.inputs.tables.rules import ALL
from simcore.kpis.calculator import KPIS, TRAM_KPIS
from simcore.kpis.efforts import TOTAL_KPIS

_TITLES = {"input": "an input", "output": "an output", "parameter": "a parameter"}


@dataclass(frozen=True)
class Checker:
    """`ports` lacks the federates whose FMU is not at hand. Those check their own on joining."""

    plan: Plan
    ports: Mapping[str, Mapping[str, Port]]
    kpi_rows: Collection[tuple[str, str]]
    file: PlanFile
    has_demand: bool = False

    def check(self) -> None:
        plan = self.plan
        if not plan.federate:
            self._wrong((), "there is no controller. Add a [[federate]] with its name and fmu.")
        self._unique("federate", "name", [f.name for f in plan.federate], NETWORK)
        self._unique("sensor", "name", [sensor.name for sensor in plan.sensor])
        self._unique("link", "to", [link.to for link in plan.link])
        self._unique("case", "name", [case.name for case in plan.case], MAIN)
        for number, each in enumerate(plan.federate):
            at = ("federate", number)
            if each.remote == (each.fmu is not None):
                self._wrong(at, "give either its fmu, or remote = true.")
            if plan.federation.processes == "one" and (each.remote or each.broker):
                self._wrong(at, 'one process has no brokers. Write processes = "separate".')
            named = {f"{each.name}.{name}": value for name, value in each.parameters.items()}
            self._values((*at, "parameters"), named, "parameter", "tunable", "input")
        for number, link in enumerate(plan.link):
            self._link(("link", number), link)
        for number, case in enumerate(plan.cases):
            self._case(("case", number - 1) if number else (), case)

    def _link(self, at: Location, link: Link) -> None:
        source = self._port((*at, "from"), link.source, "output")
        target = self._port((*at, "to"), link.to, "input", "tunable")
        if federate_of(link.source) == federate_of(link.to):
            self._wrong(at, "both ends are one federate's. Link two.")
        is_own_telegram = link.telegram and source and source.kind == "text"
        if source and target and not (fits(source.kind, target.kind) or is_own_telegram):
            self._wrong(
                at,
                f"{link.source} is {source.kind}, which does not fit the {target.kind} {link.to}.",
            )
        if source and source.is_sampled and not link.every:
            self._wrong(at, f"{link.source} changes all the time. Give every, in seconds.")
        if link.estimate and (link.telegram or not link.every):
            self._wrong((*at, "estimate"), "an estimate needs every, and cannot be a telegram.")
        if link.estimate and target and target.kind == "text":
            self._wrong((*at, "estimate"), "text cannot be estimated. Leave that out.")
        if link.timeout and link.timeout <= link.delay + (link.every or 0):
            self._wrong((*at, "timeout"), "timeout must be longer than delay and every together.")
        if link.timeout and target and link.safe is None and target.safe is None:
            self._wrong((*at, "timeout"), "give safe, the value that a time-out sets.")
        if link.safe is not None and target:
            self._values((*at, "safe"), {link.to: link.safe}, "input", "tunable")

    def _case(self, at: Location, case: Case) -> None:
        self._values((*at, "parameters"), case.parameters, "parameter", "tunable", "input")
        for number, fault in enumerate(case.fault):
            self._fault((*at, "fault", number), fault)
        for number, change in enumerate(case.change):
            self._change((*at, "change", number), change)
        for number, expectation in enumerate(case.expect):
            self._expectation((*at, "expect", number), expectation)

    def _fault(self, at: Location, fault: Fault) -> None:
        if fault.link != ALL:
            self._known_link(at, fault.link)
        if fault.at is not None and (fault.start, fault.end) != (None, None):
            self._wrong(at, "give either at, or from and to.")
        if fault.start is not None and fault.end is not None and fault.end <= fault.start:
            self._wrong((*at, "to"), "to is not after from.")

    def _change(self, at: Location, change: Change) -> None:
        self._values((*at, "set"), change.set, "input", "tunable")
        if change.link is not None:
            self._known_link(at, change.link)
        has_timing = change.delay is not None or change.every is not None
        if has_timing != (change.link is not None) or not (has_timing or change.set):
            self._wrong(at, "give set, or a link with its new delay or every.")

    def _expectation(self, at: Location, each: Expectation) -> None:
        has_bounds = each.at_least is not None or each.at_most is not None
        if sum(map(bool, (each.never, each.once, each.kpi))) != 1 or has_bounds != bool(each.kpi):
            self._wrong(at, "give one of never, once, or kpi with at_least or at_most.")
        self._values((*at, "never"), each.never, "input", "output", "tunable")
        self._values((*at, "once"), each.once, "input", "output", "tunable")
        for name in (*each.never, *each.once):
            port = self.ports.get(federate_of(name), {}).get(local_name(name))
            if port and port.is_sampled:
                self._wrong(at, f"{name} changes all the time, and cannot be waited for.")
        known = KPIS if self.has_demand else (*TRAM_KPIS, *TOTAL_KPIS)
        if each.kpi and each.kpi not in KPIS:
            self._unknown((*at, "kpi"), f"there is no KPI {quoted(each.kpi)}.", each.kpi, known)
        elif each.kpi and each.kpi not in known:
            self._wrong(
                (*at, "kpi"), f"{each.kpi} is of passengers, and the scenario has no demand."
            )
        if each.kpi in TOTAL_KPIS and each.stop != ALL:
            self._wrong((*at, "stop"), f"{each.kpi} is a total of the network or of a line.")
        if each.kpi and (each.line, each.stop) not in self.kpi_rows:
            self._wrong(at, f"no trip of line {quoted(each.line)} calls at {quoted(each.stop)}.")

    def _values(self, at: Location, values: Mapping[str, Value], *roles: str) -> None:
        for name, value in values.items():
            port = self._port(at, name, *roles)
            if port and from_text(as_text(value), port) is None:
                wanted = ", ".join(map(quoted, port.choices)) or port.kind
                self._wrong(at, f"{quoted(value)} is no value for {name}, which takes {wanted}.")

    def _port(self, at: Location, name: str, *roles: str) -> Port | None:
        federate, names = federate_of(name), [NETWORK, *(f.name for f in self.plan.federate)]
        if federate not in names:
            self._unknown(at, f"there is no federate {quoted(federate)}.", federate, names)
        if federate not in self.ports:
            return None
        port = self.ports[federate].get(local_name(name))
        if port and port.role in roles:
            return port
        known = [key for key, each in self.ports[federate].items() if each.role in roles]
        problem = f"{quoted(local_name(name))} is not {_TITLES[roles[0]]} of {federate}."
        self._unknown(at, problem, local_name(name), known)
        return None

    def _known_link(self, at: Location, name: str) -> None:
        if name not in (known := [link.to for link in self.plan.link]):
            self._unknown((*at, "link"), f"no link leads to {quoted(name)}.", name, known)

    def _unique(self, section: str, key: str, names: list[str], *taken: str) -> None:
        for number, name in enumerate(names):
            if name in taken or name in names[:number]:
                self._wrong((section, number, key), f"{key} = {quoted(name)} is taken already.")

    def _unknown(self, at: Location, problem: str, name: str, known: Iterable[str]) -> None:
        known = list(known)
        listed = f"Use one of: {', '.join(known[:8])}{', …' * (len(known) > 8)}." if known else ""
        self.file.error(
            "federation.unknown_name", at, f"{problem} {did_you_mean(name, known, listed)}".strip()
        )

    def _wrong(self, at: Location, message: str) -> None:
        self.file.error("federation.incoherent", at, message)
