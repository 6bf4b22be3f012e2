"""Guesses which drawn stop is meant by an id or a name that the drawing lacks."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

from simcore.findings import is_it, nearest
from simcore.inputs.drawing import Mark
from simcore.names import spelled_out

_MOST_SUGGESTIONS = 200  # each costs a comparison with every stop
_LETTERS_KEPT = 0.7  # by a name that is surely another's short form
_LONG_WORD = 6  # letters; in a shorter word, one letter may well make another word
_WORD = re.compile(r"[^\W_]+\.?")


@dataclass(frozen=True)
class Guess:
    """`stop` is what stop_map.csv would give: an id, or a name that several platforms share."""

    stop: str | None = None
    question: str = ""
    certainty: Literal["sure", "likely"] | None = None


NO_GUESS = Guess()


def suggest(
    unknown: Iterable[str], marks: Sequence[Mark], taken: Collection[str]
) -> dict[str, Guess]:
    """The guesses by what is unknown. `taken` has the ids that trips call at already."""
    names, ids = {mark.id: mark.name for mark in marks}, defaultdict(set)
    for mark in marks:
        ids[mark.name].add(mark.id)
    words = {name: _words(name) for name in ids}

    def by_name(name: str, certainty: Literal["sure", "likely"]) -> Guess:
        stop = min(ids[name]) if len(ids[name]) == 1 else name
        return Guess(stop, is_it(name, stop), certainty)

    guesses = {}
    for text in islice(dict.fromkeys(unknown), _MOST_SUGGESTIONS):
        own = _words(text)
        same = [name for name in ids if _is_slip(own, words[name])]
        if len(same) == 1:
            guesses[text] = by_name(same[0], "sure" if ids[same[0]].isdisjoint(taken) else "likely")
        elif stop := nearest(text, names):
            guesses[text] = Guess(stop, is_it(stop, names[stop]), "likely")
        elif name := nearest(text, ids):
            guesses[text] = by_name(name, "likely")
    claims = Counter(guess.stop for guess in guesses.values())
    return {
        text: guess if claims[guess.stop] == 1 else replace(guess, certainty="likely")
        for text, guess in guesses.items()
    }


def _words(name: str) -> list[str]:
    return _WORD.findall(spelled_out(name))


def _is_slip(one: list[str], other: list[str]) -> bool:
    """Whether two names differ only by words that are cut short, or by one letter."""
    if not one or not other or one[0][0] != other[0][0] or _digits(one) != _digits(other):
        return False
    return _is_short_for(one, other) or _is_short_for(other, one) or _has_one_typo(one, other)


def _digits(words: list[str]) -> list[str]:
    return re.findall(r"\d+", " ".join(words))


def _is_short_for(short: list[str], long: list[str]) -> bool:
    """As "Technologie Pk." is for "Technologiepark": only a word with a full stop lacks letters."""
    whole = "".join(long).replace(".", "")
    places = {0}  # in `whole`, up to which the words so far may reach
    for word in short:
        letters = word.rstrip(".")
        if word == letters:
            places = {at + len(word) for at in places if whole.startswith(word, at)}
        elif ends := [end for at in places if (end := _end_of(letters, whole, at))]:
            places = set(range(min(ends), len(whole) + 1))
        else:
            return False
    kept = sum(len(word.rstrip(".")) for word in short)
    return len(whole) in places and _LETTERS_KEPT * len(whole) <= kept < len(whole)


def _end_of(letters: str, whole: str, start: int) -> int:
    """Where a word that starts there has had these letters in their order, or else 0."""
    if not whole.startswith(letters[0], start):
        return 0
    for letter in letters:
        if not (start := whole.find(letter, start) + 1):
            break
    return start


def _has_one_typo(one: list[str], other: list[str]) -> bool:
    """A letter too many, too few or wrong, or two that are swapped, inside one long word."""
    if len(one) != len(other):
        return False
    differing = [(a, b) for a, b in zip(one, other, strict=True) if a != b]
    if len(differing) != 1 or min(map(len, differing[0])) < _LONG_WORD:
        return False
    a, b = differing[0]
    if a[0] != b[0]:
        return False
    while a and a[:1] == b[:1]:
        a, b = a[1:], b[1:]
    return a[1:] in (b, b[1:]) or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])
