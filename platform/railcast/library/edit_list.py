"""A variant's edits as its pages list them. Many edits of times are folded by line."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from railcast.scenarios.models import Version
from railcast.scenarios.stored_edits import describe_edits, edits_of
from simcore.edits.times import Retime
from simcore.edits.wording import has_many_times
from simcore.names import natural_order


class Listed(NamedTuple):
    place: int  # from 1, as findings count
    text: str


@dataclass(frozen=True)
class ListedEdits:
    by_line: list[tuple[str, list[Listed]]]
    others: list[Listed]

    @staticmethod
    def of(version: Version) -> "ListedEdits":
        edits = edits_of(version)
        folds, others = has_many_times(edits), list[Listed]()
        by_line = defaultdict[str, list[Listed]](list)
        for place, text in enumerate(describe_edits(version, edits), 1):
            edit = edits[place - 1]
            own = by_line[edit.line] if folds and isinstance(edit, Retime) else others
            own.append(Listed(place, text))
        return ListedEdits(sorted(by_line.items(), key=lambda own: natural_order(own[0])), others)

    def __len__(self) -> int:
        return len(self.others) + sum(len(own) for _, own in self.by_line)
