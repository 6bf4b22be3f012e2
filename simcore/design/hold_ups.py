"""Gives new intervals the slow running of the track that they cover.

running.csv goes by pairs of stops. Left at that, removing a stop would also remove the traffic on
both sides of it, and new track would have none.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

from simcore.design.layout import Layout, Service
from simcore.design.needs import Needs
from simcore.design.traces import Hop, Part, Trace
from simcore.inputs.tables.rules import ALL, Rules
from simcore.inputs.tables.variation import Running
from simcore.inputs.tables.vehicles import type_named

_SLIVER = 0.5  # m


class _Interval(NamedTuple):
    line: str
    trace: Trace
    hop: int
    metres: float


def running_for(layout: Layout, changes: Mapping[Service, Trace], needs: Needs) -> Rules[Running]:
    """The rules with rows for the new traces' intervals. `needs` are those of the layout."""
    rules, resolve = layout.inputs.running, layout.inputs.stop_map.resolve
    if not rules.values:
        return rules
    stated, spreader, new = {key[:3] for key in rules.values}, _Spreader(layout, needs), {}
    for (line, pattern), trace in changes.items():
        old = layout.services.get((line, pattern))
        before = {pair: hop for hop, pair in enumerate(pairwise(old.stops))} if old else {}
        for pair, hop in zip(pairwise(trace.stops), trace.hops, strict=True):
            key, own = (*map(resolve, pair), line), before.get(pair)
            if old and own is not None:
                is_known = hop.goes_like(old.hops[own])
            else:
                is_known = key in stated or (*key[:2], ALL) in stated
            if not is_known and not hop.turns_back and (*key, rules.day_parts.names[0]) not in new:
                covered = spreader.covered(hop, line, old, own)
                for period, at in zip(rules.day_parts.names, rules.day_parts.starts, strict=True):
                    new[*key, period] = spreader.rule(covered, at)
    return replace(rules, values=rules.values | new) if new else rules


class _Spreader:
    def __init__(self, layout: Layout, needs: Needs) -> None:
        self._layout, self._needs = layout, needs
        self._on_links, self._average = cache(self._find_on_links), cache(self._find_average)

    def covered(
        self, hop: Hop, line: str, old: Trace | None, own: int | None
    ) -> list[tuple[_Interval | None, float]]:
        """The metres that a hop shares with each old interval.

        The rest counts as more of the interval that it replaces, or else of an average one (None).
        """
        track, found = self._layout.track, defaultdict[_Interval | None, float](float)
        otherwise = None
        if old and own is not None:
            otherwise = _Interval(line, old, own, old.hops[own].metres(track))
        for part in hop.parts(track):
            left = [(part.start, part.end)]
            for user in [*([(line, old)] if old else []), *self._users.get(part.link, ())]:
                for other, interval in self._on_links(*user).get(part.link, ()) if left else ():
                    found[interval] += _metres_within(left, other)
                    left = list(_outside(left, other))
            found[otherwise] += sum(end - start for start, end in left)
        return [(interval, metres) for interval, metres in found.items() if metres > _SLIVER]

    def rule(self, covered: list[tuple[_Interval | None, float]], at: float) -> Running:
        """Hold-ups and their variances add up by the metre, and speed ratios are averaged."""
        total = sum(metres for _, metres in covered)
        rules = [(self._per_metre(interval, at), metres) for interval, metres in covered]
        if not rules:
            return Running.usual(self._layout.inputs.settings.operation.speed_ratio)
        return Running(
            mean=round(total / sum(metres / rule.mean for rule, metres in rules), 6),
            sd=round(sum(rule.sd * metres for rule, metres in rules) / total, 6),
            hold_up=round(sum(rule.hold_up * metres for rule, metres in rules), 3),
            hold_up_sd=round(math.sqrt(sum(r.hold_up_sd**2 * metres for r, metres in rules)), 3),
        )

    def _per_metre(self, interval: _Interval | None, at: float) -> Running:
        """An interval's own limit becomes a hold-up, since it binds only part of the new one."""
        if not interval:
            return self._average(at)
        line, trace, hop, metres = interval
        rule, metres = self._needs.rule(line, trace, hop, at), max(metres, _SLIVER)
        held, vehicle = rule.hold_up, type_named("", self._layout.inputs.vehicle_types)
        if rule.limit_kmh < math.inf and (drive := self._needs.drive(trace, vehicle, hop)):
            held += drive.seconds_at(rule.limit_kmh / 3.6, rule.mean)
            held -= drive.seconds_at(math.inf, rule.mean)
        return Running(rule.mean, rule.sd, math.inf, held / metres, rule.hold_up_sd / metres**0.5)

    def _find_average(self, at: float) -> Running:
        total = sum(interval.metres for interval in self._intervals)
        whole = self.rule([(each, each.metres) for each in self._intervals], at)
        return replace(
            whole, hold_up=whole.hold_up / total, hold_up_sd=whole.hold_up_sd / total**0.5
        )

    @cached_property
    def _intervals(self) -> list[_Interval]:
        distinct: dict[tuple[str, str], _Interval] = {}
        for (line, _), trace in self._layout.services.items():
            for number, (pair, hop) in enumerate(
                zip(pairwise(trace.stops), trace.hops, strict=True)
            ):
                if pair not in distinct:
                    metres = max(hop.metres(self._layout.track), _SLIVER)
                    distinct[pair] = _Interval(line, trace, number, metres)
        return list(distinct.values())

    @cached_property
    def _users(self) -> dict[int, list[tuple[str, Trace]]]:
        """By link, the lines and traces on it, with the busiest first."""
        users = defaultdict(list)
        for (line, _), trace in self._layout.services.items():
            for link in trace.links:
                users[link].append((line, trace))
        return users

    def _find_on_links(self, line: str, trace: Trace) -> dict[int, list[tuple[Part, _Interval]]]:
        track, on_links = self._layout.track, defaultdict(list)
        for number, hop in enumerate(trace.hops):
            interval = _Interval(line, trace, number, hop.metres(track))
            for part in hop.parts(track):
                on_links[part.link].append((part, interval))
        return on_links


def _metres_within(spans: list[tuple[float, float]], part: Part) -> float:
    return sum(max(min(end, part.end) - max(start, part.start), 0.0) for start, end in spans)


def _outside(spans: list[tuple[float, float]], part: Part) -> Iterator[tuple[float, float]]:
    for start, end in spans:
        pieces = (start, min(end, part.start)), (max(start, part.end), end)
        yield from ((low, high) for low, high in pieces if low < high)
