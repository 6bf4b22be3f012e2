"""Judges a case by its expectations."""

import json
from collections.abc import Iterator, Mapping
from itertools import groupby

import polars as pl

from simcore.clock import format_clock
from simcore.cosim.plan import Case, Expectation
from simcore.cosim.values import Value, as_text


def objections(case: Case, states: pl.DataFrame, kpis: pl.DataFrame, count: int) -> Iterator[str]:
    """A sentence for each expectation that is not met in all `count` replications."""
    for each in case.expect:
        if each.kpi:
            yield from _of_kpi(each, kpis)
            continue
        wanted = each.never or each.once
        words = _state(wanted)
        for number in range(1, count + 1):
            time = _first_time(states.filter(replication=number), wanted)
            where = f" in replication {number}" * (count > 1)
            if each.never and time is not None:
                yield f"{words} at {format_clock(time)}{where}, which must never be."
                break
            if each.once and time is None:
                yield f"{words} never came about{where}."
                break


def in_words(each: Expectation) -> str:
    if not each.kpi:
        return f"{'Never' if each.never else 'At some time'}: {_state(each.never or each.once)}"
    bounds = {"at least": each.at_least, "at most": each.at_most}
    limits = (f"{word} {bound:g}" for word, bound in bounds.items() if bound is not None)
    return f"{_title(each)} is {' and '.join(limits)}"


def _state(values: Mapping[str, Value]) -> str:
    """Ports and their values, written as in federation.toml."""
    return " and ".join(f"{k} = {json.dumps(v, ensure_ascii=False)}" for k, v in values.items())


def _title(each: Expectation) -> str:
    scope = {"of line": each.line, "at": each.stop}
    return f"{each.kpi}{''.join(f' {word} {name}' for word, name in scope.items() if name != '*')}"


def _first_time(states: pl.DataFrame, wanted: Mapping[str, Value]) -> float | None:
    """When the ports first have the wanted values, checked after all changes of a tick."""
    values: dict[str, str] = {}
    for time, changes in groupby(states.select("time", "port", "value").rows(), lambda row: row[0]):
        values |= {port: value for _, port, value in changes}
        if all(_is(values.get(port), value) for port, value in wanted.items()):
            return float(time)
    return None


def _is(text: str | None, value: Value) -> bool:
    return text == as_text(value) or (not isinstance(value, str) and text == str(float(value)))


def _of_kpi(each: Expectation, kpis: pl.DataFrame) -> Iterator[str]:
    means = kpis.filter(kpi=each.kpi, line=each.line, stop=each.stop)["mean"]
    title = _title(each)
    if means.is_empty():
        yield f"{title} has no value."
    elif each.at_least is not None and means[0] < each.at_least:
        yield f"{title} is {means[0]:.4g}, and must be at least {each.at_least:g}."
    elif each.at_most is not None and means[0] > each.at_most:
        yield f"{title} is {means[0]:.4g}, and must be at most {each.at_most:g}."
