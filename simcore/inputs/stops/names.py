"""Finds a stop by its name, however the two files spell it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from simcore.inputs.drawing import Mark
from simcore.names import searchable

_STREET = re.compile(r"(strasse|str\.)")
_REMARK = re.compile(r"\(.*?\)|\[.*?\]")
_TOWN = re.compile(r"^[^,]+,")
_PLATFORM = re.compile(r"[\s,/-]+((platform|steig|bstg|gleis|peron|quai)\W*)?(\d{1,2}|[a-z]|nz)$")


class NameIndex:
    def __init__(self, marks: Sequence[Mark]) -> None:
        self._by_full: dict[str, list[Mark]] = defaultdict(list)
        self._by_bare: dict[str, list[Mark]] = defaultdict(list)
        for mark in marks:
            self._by_full[_full(mark.name)].append(mark)
            self._by_bare[_bare(mark.name)].append(mark)

    def named(self, name: str) -> list[Mark]:
        """The marks with this name, give or take a town or a platform on one side only."""
        full, bare = _full(name), _bare(name)
        found = self._by_full.get(full) or self._by_bare.get(full) or self._by_full.get(bare)
        return found if found and bare else []

    def alike(self, name: str) -> list[Mark]:
        """Every platform of that name, for when their positions can tell them apart."""
        return self._by_bare.get(_bare(name), [])


def is_part_of(one: str, other: str) -> bool:
    """Whether one name is the other with words added, as "Köln Dom / Hbf" is for "Dom/Hbf"."""
    shorter, longer = sorted((_words(one), _words(other)), key=len)
    return sum(map(len, shorter)) > 3 and shorter <= longer


@lru_cache(1 << 16)
def _words(name: str) -> frozenset[str]:
    return frozenset(re.findall(r"[^\W_]+", _REMARK.sub("", _folded(name))))


def _folded(name: str) -> str:
    return _STREET.sub("str", searchable(name))


@lru_cache(1 << 16)
def _full(name: str) -> str:
    return re.sub(r"[\W_]+", "", _folded(name))


def _bare(name: str) -> str:
    place = _PLATFORM.sub("", _REMARK.sub("", _folded(name)).strip())
    return _full(_TOWN.sub("", place)) or _full(name)
