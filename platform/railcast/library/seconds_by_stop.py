"""The field of an edit that gives some stops a number of seconds each."""

from collections.abc import Mapping
from typing import Any

from django import forms

from simcore.findings import did_you_mean, quoted
from simcore.inputs.settings.catalogue import named_numbers

_HINT = "Give each stop its seconds, and part them by commas: A = 60, B = -30."
_HELP = "By a stop's id, or its name as the list of stops has it: A = 60, B = -30."
_MOST_OFFERED = 8  # stops


class SecondsByStop(forms.Field):
    def __init__(self, titles: Mapping[str, str], label: str) -> None:
        super().__init__(label=label, help_text=_HELP, required=False)
        self._titles = titles

    def to_python(self, value: Any) -> dict[str, float]:
        try:
            pairs = named_numbers(value or "", _HINT)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
        seconds: dict[str, float] = {}
        for name, number in pairs:
            if (stop := self._stop(name)) in seconds:
                raise forms.ValidationError(f"{quoted(name)} is given twice. Remove one.")
            seconds[stop] = number
        return seconds

    def _stop(self, name: str) -> str:
        if name in self._titles or not self._titles:
            return name
        titles, typed = self._titles.items(), name.casefold()
        meant = [stop for stop, title in titles if title.casefold() == typed]
        if len(meant) == 1:
            return meant[0]
        if alike := [f"{quoted(s)} for {t}" for s, t in titles if t.casefold().startswith(typed)]:
            hint = f"Give an id: {', or '.join(alike[:_MOST_OFFERED])}."
        else:
            hint = did_you_mean(name, [*self._titles, *self._titles.values()], "Give its id.")
        raise forms.ValidationError(f"{quoted(name)} does not name one stop. {hint}")
