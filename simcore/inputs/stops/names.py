"""Finds a stop by its name, however the two files spell it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from simcore.inputs.drawing import Mark
from simcore.names import searchable, spelled_out

_STREET = re.compile(r"(strasse|str\.)")
_REMARK = re.compile(r"\(.*?\)|\[.*?\]")
_TOWN = re.compile(r"^[^,]+,")
_PLATFORM = re.compile(r"[\s,/-]+((platform|steig|bstg|gleis|peron|quai)\W*)?(\d{1,2}|[a-z]|nz)$")
_SIDE = re.compile(
    r"[\s,/-]+\(?((north|south|east|west|in|out)bound|[nsew]b"
    r"|(platform|steig|bstg|gleis|peron|quai)\W*(\d{1,2}|[a-z]))\)?$",
    re.IGNORECASE,
)


class NameIndex:
    def __init__(self, marks: Sequence[Mark]) -> None:
        self._by_full: dict[tuple[int, str], list[Mark]] = defaultdict(list)
        self._by_bare: dict[tuple[int, str], list[Mark]] = defaultdict(list)
        for mark in marks:
            for way, spelling in _spellings(mark.name):
                self._by_full[way, _full(spelling)].append(mark)
                self._by_bare[way, _bare(spelling)].append(mark)

    def named(self, name: str) -> list[Mark]:
        """The marks with this name, give or take a town or a platform on one side only."""
        by_full, by_bare = self._by_full, self._by_bare
        for index, form in ((by_full, _full), (by_bare, _full), (by_full, _bare)):
            for way, spelling in _spellings(name):
                if (found := index.get((way, form(spelling)))) and _bare(name):
                    return found
        return []

    def alike(self, name: str) -> list[Mark]:
        """Every platform of that name, for when their positions can tell them apart."""
        found = (self._by_bare.get((way, _bare(each)), []) for way, each in _spellings(name))
        return list(dict.fromkeys(mark for marks in found for mark in marks))


def without_side(name: str) -> str:
    """Without words that can only mean a platform, like "(Northbound)". A bare number stays."""
    return _SIDE.sub("", name) or name


def is_part_of(one: str, other: str) -> bool:
    """Whether one name is the other with words added, as "Köln Dom / Hbf" is for "Dom/Hbf"."""
    pairs = zip(_spellings(one), _spellings(other), strict=True)
    by_length = (sorted((_words(a), _words(b)), key=len) for (_, a), (_, b) in pairs)
    return any(sum(map(len, shorter)) > 3 and shorter <= longer for shorter, longer in by_length)


@lru_cache(1 << 16)
def _spellings(name: str) -> tuple[tuple[int, str], ...]:
    """With ä as a, and then as ae. Only names that are spelt in the same way are compared."""
    return tuple(enumerate((name, spelled_out(name))))


@lru_cache(1 << 16)
def _words(name: str) -> frozenset[str]:
    return frozenset(re.findall(r"[^\W_]+", _REMARK.sub("", _folded(name))))


def _folded(name: str) -> str:
    return _STREET.sub("str", searchable(name))


@lru_cache(1 << 16)
def _full(name: str) -> str:
    return re.sub(r"[\W_]+", "", _folded(name))


@lru_cache(1 << 16)
def _bare(name: str) -> str:
    place = _PLATFORM.sub("", _REMARK.sub("", _folded(name)).strip())
    return _full(_TOWN.sub("", place)) or _full(name)
