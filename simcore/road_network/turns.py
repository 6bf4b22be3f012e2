"""Which section follows which."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from simcore.arrays import Bools, Floats, Ints
from simcore.inputs.roads.content import EXIT, Roads

OUT = -1  # in place of a section, for leaving the network


@dataclass(frozen=True)
class Turns:
    """The arrays have an entry for each turn, section after section. Each one's last leads OUT."""

    numbers: dict[str, int]  # of the sections
    source: Ints
    target: Ints
    is_usual: Bools  # or else only for the types that a table sends there

    @staticmethod
    def of(roads: Roads) -> "Turns":
        """A vehicle turns back only where there is no other way, or where a table says so."""
        sections, leaving = roads.sections, defaultdict(list)
        given: dict[str, list[int]] = defaultdict(list)
        numbers = {section.id: number for number, section in enumerate(sections)}
        for number, section in enumerate(sections):
            leaving[section.from_node].append(number)
        for turn in roads.turns:
            if turn.to_section != EXIT:
                given[turn.from_section].append(numbers[turn.to_section])
        sizes, targets, is_usual = [], list[int](), list[bool]()
        for section in sections:
            onward = [] if section.is_exit else leaving[section.to_node]
            if roads.banned:
                onward = [n for n in onward if (section.id, sections[n].id) not in roads.banned]
            usual = [n for n in onward if sections[n].to_node != section.from_node] or onward
            own = dict.fromkeys([*usual, *given.get(section.id, ()), OUT])
            sizes.append(len(own))
            targets += own
            is_usual += [True] * len(usual) + [False] * (len(own) - len(usual))
        sources = np.repeat(np.arange(len(sections)), sizes)
        return Turns(numbers, sources, np.array(targets), np.array(is_usual))

    @cached_property
    def starts(self) -> Ints:
        """Each section's first turn, and the end of the last one's."""
        return np.searchsorted(self.source, np.arange(len(self.numbers) + 1))

    @cached_property
    def is_out(self) -> Bools:
        return np.asarray(self.target == OUT)

    def of_section(self, section: int) -> range:
        return range(self.starts[section], self.starts[section + 1])

    def between(self, source: str, target: str) -> int | None:
        wanted = OUT if target == EXIT else self.numbers[target]
        return next(
            (n for n in self.of_section(self.numbers[source]) if self.target[n] == wanted), None
        )

    def total(self, by_turn: Floats | Bools) -> Floats:
        """Sums values of the turns for each section."""
        return np.bincount(self.source, by_turn, len(self.numbers)).astype(float)

    def reached_from(self, starts: Bools, used: Bools) -> Bools:
        """The sections that these turns lead to, the starts included."""
        inner = used & ~self.is_out
        return _reached(starts, self.source[inner], self.target[inner])

    def leading_out(self, used: Bools) -> Bools:
        """The sections from which these turns lead out of the network."""
        inner = used & ~self.is_out
        return _reached(used[self.is_out], self.target[inner], self.source[inner])


def _reached(starts: Bools, tails: Ints, heads: Ints) -> Bools:
    root, firsts = len(starts), np.flatnonzero(starts)
    edges = np.append(tails, np.full(len(firsts), root)), np.append(heads, firsts)
    graph = scipy.sparse.csr_array((np.ones(len(edges[0])), edges), shape=(root + 1, root + 1))
    is_reached = np.zeros(root + 1, dtype=bool)
    is_reached[scipy.sparse.csgraph.breadth_first_order(graph, root, return_predecessors=False)] = (
        True
    )
    return is_reached[:root]
