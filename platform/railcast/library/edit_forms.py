"""The form of an edit, made from its class, so a new kind of edit needs no form of its own."""

from contextlib import suppress
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict
from pydantic import ValidationError

from railcast.library.seconds_by_stop import SecondsByStop
from railcast.library.setting_fields import key_field, value_field
from railcast.runs.forms import CountForm
from railcast.scenarios.stored_edits import Choices
from simcore.edits.edit import Edit, EditError
from simcore.edits.kinds import explain
from simcore.edits.setting import Setting
from simcore.edits.sweep import parse_values
from simcore.inputs.tables.rules import ALL


class EditForm(forms.Form):
    edit: Edit  # once it is valid

    def __init__(self, data: QueryDict | None, kind: type[Edit], choices: Choices) -> None:
        super().__init__(data, label_suffix="")
        self.kind, schema = kind, kind.model_json_schema()
        self.parts = {key: part for key, part in schema["properties"].items() if key != "kind"}
        for key, part in self.parts.items():
            self.fields[key] = _field(part, choices, required=key in schema.get("required", ()))
        self._suit_setting(data.get("key") if data else None)

    @property
    def is_placed_on_map(self) -> bool:
        return any(part.get("on_map") for part in self.parts.values())

    def start_from(self, typed: QueryDict) -> None:
        """Fills the form with what was typed before Sweep was ticked or unticked."""
        self.initial = {
            key: field.widget.value_from_datadict(typed, MultiValueDict(), key)
            for key, field in self.fields.items()
            if key in typed
        }
        self._suit_setting(typed.get("key"))
        if varied := typed.get("varied") or next(iter(sweepable(self.kind)), ""):
            self.initial.setdefault("values", typed.get(varied))
            with suppress(EditError):
                self.initial.setdefault(varied, f"{parse_values(typed.get('values', ''))[0]:.12g}")

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            self._build(self.values())
        return self.cleaned_data

    def values(self) -> dict[str, Any]:
        given = {key: self.cleaned_data.get(key) for key in self.parts}
        return {key: value for key, value in given.items() if value not in (None, "")}

    def _suit_setting(self, name: str | None) -> None:
        """The value of a setting gets the field and the explanation of the key that is chosen."""
        if self.kind is Setting and "value" in self.fields:
            self.fields["value"] = value_field(name)

    def _build(self, values: dict[str, Any], instead: dict[str, str] | None = None) -> None:
        try:
            self.edit = self.kind.model_validate(values)
        except ValidationError as failure:
            for error in failure.errors():
                key = str(error["loc"][0]) if error["loc"] else ""
                text = explain(error, self.kind).removeprefix(f"{key} = ")
                self.add_error((instead or {}).get(key, key) or None, text[0].upper() + text[1:])


class SweepForm(EditForm):
    """An edit, with a range of values in place of one of its numbers."""

    def __init__(self, data: QueryDict | None, kind: type[Edit], choices: Choices) -> None:
        super().__init__(data, kind, choices)
        numbers = sweepable(kind)
        self.varied = next(iter(numbers))
        if len(numbers) == 1:
            del self.fields[self.varied]
        else:
            for key in numbers:
                self.fields[key].required = False
            self.fields["varied"] = forms.ChoiceField(label="Vary", choices=list(numbers.items()))
        self.fields["values"] = forms.CharField(
            label=numbers[self.varied] if len(numbers) == 1 else "Values",
            help_text="A list like 4, 6, 10, or a range like 4 to 12 by 2.",
        )
        self.fields |= CountForm().fields

    def clean_values(self) -> list[float]:
        try:
            return parse_values(self.cleaned_data["values"])
        except EditError as error:
            raise forms.ValidationError(str(error)) from None

    def clean(self) -> dict[str, Any]:
        self.varied = self.cleaned_data.get("varied", self.varied)
        for value in self.cleaned_data.get("values", []):
            if not self.errors:
                self._build(self.values() | {self.varied: value}, {self.varied: "values"})
        return self.cleaned_data


def sweepable(kind: type[Edit]) -> dict[str, str]:
    """The titles of the fields that a sweep can vary, by their keys."""
    return {
        key: part["title"]
        for key, part in kind.model_json_schema()["properties"].items()
        if "number" in _types(part) and not part.get("on_map")
    }


def _field(part: dict[str, Any], choices: Choices, *, required: bool) -> forms.Field:
    options = {
        "label": part["title"],
        "help_text": part.get("description", ""),
        "required": required,
        "initial": part.get("default"),
    }
    if part.get("names") == "setting":
        return key_field(**options)
    if "titles" in part:
        return forms.ChoiceField(choices=list(part["titles"].items()), **options)
    if _types(part) == {"boolean"}:
        return forms.ChoiceField(choices=[(True, "Yes"), (False, "No")], **options)
    if _types(part) == {"object"}:
        return SecondsByStop(dict(choices.stops), label=part["title"])
    if offered := _offered(part.get("names", ""), choices):
        if _types(part) == {"array"}:
            return forms.MultipleChoiceField(choices=offered, **options)
        unset = "All directions" if part["names"] == "heading" else "None"
        first = [] if required else [(ALL, "All") if part["default"] == ALL else ("", unset)]
        return forms.ChoiceField(choices=[*first, *offered], **options)
    if part.get("clock"):
        return forms.CharField(widget=forms.TextInput({"placeholder": "hh:mm"}), **options)
    return forms.CharField(**options) if "string" in _types(part) else forms.FloatField(**options)


def _types(part: dict[str, Any]) -> set[str]:
    return {each["type"] for each in part.get("anyOf", [part])}


def _offered(what: str, choices: Choices) -> list[tuple[str, str]]:
    stops = {"stop": choices.stops, "place": choices.places, "heading": choices.headings}
    if what in stops:  # an older generation has only platforms
        return [(stop, title) for stop, title in stops[what] or choices.stops]
    names = {"line": choices.lines, "vehicle_type": choices.vehicle_types}
    return [(name, name) for name in (names | choices.roads).get(what, [])]
