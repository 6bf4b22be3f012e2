"""A variant is named after its edits, until someone gives it a name of their own."""

from collections.abc import Sequence

from railcast.scenarios.models import Scenario, Version
from railcast.scenarios.stored_edits import edits_of, summarise_edits

_LONGEST = 120
_NONE = "no edits"


def name_for(stem: str, edits: Sequence[str]) -> str:
    return shortened(f"{stem}: {'; '.join(edits) or _NONE}")


def shortened(name: str) -> str:
    return name if len(name) <= _LONGEST else f"{name[: _LONGEST - 1]}…"


def rename_after_edits(version: Version) -> None:
    """Call it for a new version, in the transaction that adds it."""
    scenario = version.scenario
    if not (last := scenario.versions.filter(number=version.number - 1).first()):
        return
    old, new = edits_of(last), edits_of(version)
    if old != new:
        stored = Scenario.objects.filter(id=scenario.id)
        texts = (summarise_edits(last, edits) for edits in (old, new))
        scenario.name = renamed(stored.get().name, *texts)
        stored.update(name=scenario.name)


def renamed(name: str, old: Sequence[str], new: Sequence[str]) -> str:
    """The name with its `old` edits replaced by the `new`. Edits it never stated stay out."""
    for start in (at for at in range(len(name)) if name.startswith(": ", at)):
        for first in range(len(old) or 1):
            rest = _after_edits(name[start + 2 :], old[first:] or [_NONE])
            if rest is not None:
                unstated = 0
                for text in old[:first]:
                    unstated += list(new[unstated : unstated + 1]) == [text]
                return shortened(name_for(name[:start], new[unstated:] or new) + rest)
    return name


def _after_edits(text: str, edits: Sequence[str]) -> str | None:
    """What follows the first few of these edits, like " (copy)". None if it says something else."""
    for edit in edits:
        if text.endswith("…") and f"{edit}; ".startswith(text[:-1]):
            return ""
        if not text.startswith(edit):
            return None
        text = text.removeprefix(edit)
        if not text or text.startswith(" ("):
            return text
        if text in (";…", ":…"):
            return ""
        if not text.startswith(("; ", ": ")):
            return None
        text = text[2:]
    return None
