"""Texts that name a stop, and which point or block each of them belongs to."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from simcore.inputs.drawing import Point
from simcore.inputs.dxf.contents import Drawn
from simcore.inputs.dxf.texts import height_of, words_of

LABEL_REACH = 50.0  # m from a point or a block to the text that names it

_ID = r"(?!\d+(?:st|nd|rd|th)\b)(?P<id>(?=\S{0,20}\d)\w(?:[\w./:-]{0,20}\w)?)"
_BARE_ID = re.compile(_ID)
_CLEAR_FORMS = [
    re.compile(form, re.DOTALL)
    for form in (
        rf"{_ID}(?:\n|: | [-–|/] )(?P<name>.+)",
        rf"(?P<name>.+?)\s?[(\[]{_ID}[)\]]",
        rf"(?P<name>.+)\n{_ID}",
        rf"(?!\d\d? ){_ID} (?P<name>.+)",
    )
]
_NUMBERED = re.compile(r"(?P<id>\d\d?) (?P<name>.+)", re.DOTALL)  # or a name, like "3 Maja"
_LONGEST = 120  # letters; a longer text is a note
_LINE_SPACING = 2.5  # text heights within which two texts are the lines of one label
_CANDIDATES = 6


@dataclass(frozen=True)
class Label:
    """`id` and `name` are the same unless the text gives both."""

    id: str
    name: str
    point: Point
    height: float
    layer: str


def is_id(text: str) -> bool:
    return bool(_BARE_ID.fullmatch(text))


def id_and_name(text: str, is_numbered: bool = False) -> tuple[str, str]:
    """Splits "1044 Teatr", "Teatr (1044)" and the like into the id and the name."""
    for form in [*_CLEAR_FORMS, *[_NUMBERED] * is_numbered]:
        if len(text) <= _LONGEST and (match := form.fullmatch(text)):
            return match["id"], " ".join(match["name"].split())
    return " ".join(text.split()), " ".join(text.split())


def read_labels(texts: Iterable[Drawn], scale: float) -> list[Label]:
    found = [
        (words, point * scale, drawn)
        for drawn in texts
        if 0 < len(words := words_of(drawn.entity)) <= _LONGEST
        and (point := drawn.position()) is not None
    ]
    numbered = [bool(_NUMBERED.fullmatch(words)) for words, _, _ in found if not is_id(words)]
    is_numbered = sum(numbered) >= max(len(numbered) / 2, 2)
    labels = [
        Label(*id_and_name(words, is_numbered), (at.x, at.y), _height(drawn) * scale, drawn.layer)
        for words, at, drawn in found
    ]
    return _with_lines_joined(labels)


def pair_off(points: Sequence[Point], others: Sequence[Point], reach: float) -> dict[int, int]:
    """Matches points one to one with `others` within reach, by index. Some may get none.

    The least sum of squares keeps labels with their points where all are shifted the same way.
    """
    if not points or not others:
        return {}
    found = scipy.spatial.KDTree(others).query(
        np.array(points), _CANDIDATES, distance_upper_bound=reach
    )
    distances, near = map(np.asarray, found)
    rows, places = np.nonzero(np.isfinite(distances))
    each = np.arange(len(points))
    going_without = 2 * np.minimum(distances[:, 0], reach) + 10
    costs = np.append(distances[rows, places], going_without) ** 2
    cells = np.append(rows, each), np.append(near[rows, places], len(others) + each)
    # Whole numbers, since the solver can loop for ever on a difference in the last digit.
    _, chosen = scipy.sparse.csgraph.min_weight_full_bipartite_matching(
        scipy.sparse.csr_array((np.round(100 * costs) + 1, cells))
    )
    return {point: other for point, other in enumerate(chosen.tolist()) if other < len(others)}


def _height(text: Drawn) -> float:
    return height_of(text.entity) * (1.0 if text.matrix is None else text.matrix.uy.magnitude)


def _with_lines_joined(labels: list[Label]) -> list[Label]:
    """Joins an id and a name that are written as two texts, one above the other."""
    ids = [i for i, label in enumerate(labels) if is_id(label.id) and label.id == label.name]
    names = [i for i, label in enumerate(labels) if not is_id(label.id)]
    joined = dict(enumerate(labels))
    pairs = pair_off([labels[i].point for i in ids], [labels[i].point for i in names], LABEL_REACH)
    for first, second in ((ids[a], names[b]) for a, b in pairs.items()):
        one, other = labels[first], labels[second]
        is_close = math.dist(one.point, other.point) <= _LINE_SPACING * other.height
        if is_close and one.layer == other.layer:
            joined[first] = replace(one, name=joined.pop(second).name)
    return list(joined.values())
