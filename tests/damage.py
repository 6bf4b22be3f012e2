"""Damage to a file's bytes, for property tests."""

import re

from hypothesis import strategies as st

_ODD_VALUES = [
    "",
    "0",
    "-1",
    "1e999",
    "nan",
    "9" * 30,
    '"',
    "*",
    "null",
    "[]",
    "\x00",
    "ä",
    "89.99",
]


@st.composite
def damaged(draw, content):
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(content)))
        end = min(start + draw(st.integers(0, 60)), len(content))
        kind = draw(st.sampled_from(["value"] * 4 + ["cut", "drop", "double", "noise"]))
        if kind == "value" and (word := re.compile(rb"[\w.:]+").search(content, start)):
            (start, end), new = word.span(), draw(st.sampled_from(_ODD_VALUES)).encode()
        elif kind == "noise":
            new = draw(st.binary(min_size=end - start, max_size=end - start))
        else:
            new, end = (
                content[start:end] * 2 * (kind == "double"),
                len(content) if kind == "cut" else end,
            )
        content = content[:start] + new + content[end:]
    return content
