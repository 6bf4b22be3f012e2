"""A federation file's entries, in a planner's words."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from simcore.charts.labels import LABELS
from simcore.clock import format_clock
from simcore.cosim.case_names import case_title
from simcore.cosim.plan import Case, Change, Expectation, Fault, Link
from simcore.cosim.values import Value
from simcore.inputs.tables.rules import ALL


class CaseInWords(NamedTuple):
    title: str
    disturbances: list[str]
    expectations: list[str]


def case_in_words(case: Case) -> CaseInWords:
    parameters = [f"Starts with {values_in_words(case.parameters)}"] if case.parameters else []
    disturbances = [*parameters, *map(_fault, case.fault), *map(_change, case.change)]
    return CaseInWords(case_title(case.name), disturbances, list(map(_expectation, case.expect)))


def link_in_words(link: Link) -> str:
    parts = (
        f"Every {link.every:g}\u00a0s" if link.every else "On each change",
        link.delay and f"takes {link.delay:g}\u00a0s",
        link.telegram and "as a telegram",
        link.timeout and f"times out after {link.timeout:g}\u00a0s",
        link.estimate and f"estimated when late ({link.estimate})",
    )
    return ", ".join(part for part in parts if isinstance(part, str))


def values_in_words(values: Mapping[str, Value]) -> str:
    return " and ".join(f"{port} = {_as_written(value)}" for port, value in values.items())


def _as_written(value: Value) -> str:
    return f'"{value}"' if isinstance(value, str) else str(value).lower()


def _fault(fault: Fault) -> str:
    times = (("at", fault.at), ("from", fault.start), ("until", fault.end))
    words = [
        fault.kind.capitalize() + f" by {fault.seconds:g}\u00a0s" * (fault.kind == "delay"),
        "on every link" if fault.link == ALL else f"on the link to {fault.link}",
        *(f"{word} {format_clock(time)}" for word, time in times if time is not None),
    ]
    return " ".join(words) + f", with a chance of {100 * fault.chance:g}%" * (fault.chance < 1)


def _change(change: Change) -> str:
    return f"From {format_clock(change.at)}, {' and '.join(_changed(change))}"


def _changed(change: Change) -> Iterator[str]:
    if change.set:
        yield values_in_words(change.set)
    if change.delay is not None:
        yield f"the link to {change.link} takes {change.delay:g}\u00a0s"
    if change.every is not None:
        yield f"the link to {change.link} sends every {change.every:g}\u00a0s"


def _expectation(each: Expectation) -> str:
    if not each.kpi:
        when = "Never" if each.never else "At least once"
        return f"{when}: {values_in_words(each.never or each.once)}"
    scope = (("of line", each.line), ("at", each.stop))
    bounds = (("at least", each.at_least), ("at most", each.at_most))
    where = "".join(f" {word} {name}" for word, name in scope if name != ALL)
    label = LABELS.get(each.kpi)
    title, scale, unit = (label.title, label.scale, label.suffix) if label else (each.kpi, 1, "")
    limits = (f"{word} {bound * scale:g}{unit}" for word, bound in bounds if bound is not None)
    return f"“{title}”{where} is {' and '.join(limits)}"
