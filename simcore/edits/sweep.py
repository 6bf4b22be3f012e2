"""One edit, at several values of one of its numbers."""

import re
from collections.abc import Iterable, Mapping

import numpy as np

from simcore.edits.edit import Edit, EditError
from simcore.edits.kinds import parse_edit

_MOST_VALUES = 25
_NUMBER = r"[-+]?\d+(?:\.\d+)?"


def parse_values(text: str) -> list[float]:
    """Reads a list like 4, 6, 10, or a range like 4 to 12 by 2."""
    text = text.replace("−", "-").strip()
    if span := re.fullmatch(rf"({_NUMBER}) *to *({_NUMBER})(?: *by *({_NUMBER}))?", text):
        low, high = sorted([float(span[1]), float(span[2])])
        step = abs(float(span[3] or 1))
        if step and (high - low) / step < _MOST_VALUES:
            return list(np.arange(low, high + step / 1e6, step).round(9).tolist())
        raise EditError(f"That is more than {_MOST_VALUES} values. Take a larger step.")
    words = re.findall(r"[^\s,;]+", text)
    if words and all(re.fullmatch(_NUMBER, word) for word in words):
        return [float(word) for word in words]
    raise EditError("This is neither a list of numbers nor a range.")


def swept_edits(
    edit: Mapping[str, object], varied: str, values: Iterable[float]
) -> dict[float, Edit]:
    """By rising value. A whole number stays whole, since some settings take no other."""
    values = sorted({int(value) if float(value).is_integer() else value for value in values})
    if not 2 <= len(values) <= _MOST_VALUES:
        raise EditError(f"A sweep takes from 2 to {_MOST_VALUES} different values.")
    try:
        return {value: parse_edit({**edit, varied: value}) for value in values}
    except EditError as error:
        raise EditError(f"The edit is not valid: {error}") from None


def varied_title(edit: Edit, varied: str) -> str:
    field = type(edit).model_fields.get(varied)
    return str(edit.as_dict().get("key") or (field and field.title) or varied)
