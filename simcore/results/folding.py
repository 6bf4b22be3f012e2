"""Parts a long explanation into what is always shown, and what unfolds."""

import re

_LONGEST_UNFOLDED = 160  # letters, which fill four lines on a phone
# A full stop after a capital may be part of a name, as in "I. P. Pavlova" or "St. Mary's".
_END_OF_SENTENCE = re.compile(r"(\b[a-z]{3,}|\d|[%)])\.(?= [A-Z\d])")


def folded(text: str) -> tuple[str, str]:
    """The first sentence and the rest. A short text has no rest."""
    end = _END_OF_SENTENCE.search(text)
    if not end or len(text) <= _LONGEST_UNFOLDED:
        return text, ""
    return text[: end.end()], text[end.end() + 1 :]
