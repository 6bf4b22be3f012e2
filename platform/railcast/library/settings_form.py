"""Every setting in one form. Only the fields that were changed are written."""

from dataclasses import dataclass
from itertools import groupby
from typing import Any

from django import forms
from django.http import QueryDict

from railcast.library.setting_fields import field_for
from railcast.scenarios.setting_changes import fault_of, stray_keys
from simcore.inputs.settings.catalogue import Key, catalogue
from simcore.inputs.settings.editing import stated_in


@dataclass(frozen=True)
class Entry:
    """`fault` is of the value in the file, and `edited` the one that an edit puts in its place."""

    key: Key
    field: forms.BoundField
    is_set: bool
    fault: str
    edited: str


@dataclass(frozen=True)
class Group:
    title: str
    entries: list[Entry]

    @property
    def set_count(self) -> int:
        return sum(entry.is_set for entry in self.entries)

    @property
    def has_faults(self) -> bool:
        return any(entry.fault or entry.field.errors for entry in self.entries)


class SettingsForm(forms.Form):
    def __init__(
        self, data: QueryDict | None, stated: dict[str, Any], edited: dict[str, object]
    ) -> None:
        super().__init__(data, label_suffix="")
        self._stated, self._edited = stated, edited
        self.changes: dict[str, object] = {}
        if strays := {key: key for key in stray_keys(stated)}:
            self.fields["strays"] = forms.MultipleChoiceField(
                label="These are no settings. Tick those to take out:",
                choices=strays,
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )
        for name, key in catalogue().items():
            text = " ".join(key.text_of(stated_in(stated, name)).splitlines()).strip()
            self.fields[name] = field_for(key, text, initial=text)

    def groups(self) -> list[Group]:
        groups = groupby(catalogue().values(), lambda key: key.group)
        return [Group(title, [*map(self._entry, keys)]) for title, keys in groups]

    def clean(self) -> None:
        self.changes = dict.fromkeys(self.cleaned_data.get("strays", []))
        for name, key in catalogue().items():
            text = self.cleaned_data.get(name)
            if name not in self.data or text in (None, self.fields[name].initial):
                continue
            try:
                value = self.changes[name] = key.value_of(text) if text else None
            except ValueError as error:
                self.add_error(name, str(error))
                continue
            if text and (fault := fault_of(name, value)):
                self.add_error(name, _without_key(fault, name))

    def _entry(self, key: Key) -> Entry:
        value = stated_in(self._stated, key.name)
        is_as_stated = value is not None and key.name not in self.changes
        fault = _without_key(fault_of(key.name, value), key.name) if is_as_stated else ""
        edited = key.text_of(self._edited.get(key.name))
        return Entry(key, self[key.name], value is not None, fault, key.choices.get(edited, edited))


def _without_key(fault: str, name: str) -> str:
    return fault.removeprefix(f"{name} = ")
