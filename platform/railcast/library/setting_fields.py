"""The form field that suits a setting, for the Settings page and for the edit of a setting."""

from itertools import groupby
from typing import Any

from django import forms

from simcore.inputs.settings.catalogue import Key, catalogue

_INPUT_MODES = {"number": {"inputmode": "decimal"}, "clock": {"placeholder": "hh:mm"}}


def field_for(key: Key, stated: str = "", **options: Any) -> forms.Field:
    """It gives text, and an empty one stands for the default. `stated` is offered even if wrong."""
    label = f"{key.title} ({key.unit})" if key.unit else key.title
    is_shown_inside = key.choices and not options.get("required")
    about = key.about if is_shown_inside else f"{key.about} Default: {key.default}."
    options = {"label": label, "help_text": about, "required": False, **options}
    if key.choices:
        first = "Choose one" if options["required"] else f"Default: {key.default}"
        wrong = {stated: stated} if stated and stated not in key.choices else {}
        return forms.ChoiceField(choices={"": first, **key.choices, **wrong}, **options)
    attributes = {"autocomplete": "off", **_INPUT_MODES.get(key.kind, {})}
    if key.kind == "date" and _is_readable(key, stated):  # a date's field would drop anything else
        attributes["type"] = "date"
    return forms.CharField(widget=forms.TextInput(attributes), **options)


def key_field(**options: Any) -> forms.Field:
    """The setting that an edit changes. Choosing one loads the form anew, for its value's field."""
    groups = groupby(catalogue().values(), lambda key: key.group)
    choices = [(group, [(key.name, key.title) for key in keys]) for group, keys in groups]
    return forms.ChoiceField(choices=choices, widget=forms.Select({"data-reloads": ""}), **options)


def value_field(name: str | None) -> forms.Field:
    """The value that an edit gives this setting, or else the first. It is read as after --set."""
    key = catalogue().get(name or "") or next(iter(catalogue().values()))
    field = field_for(key, required=True)
    if key.kind == "speeds":
        field.help_text = f"{key.about} Put braces around the whole."
    return field


def _is_readable(key: Key, text: str) -> bool:
    try:
        return not text or key.text_of(key.value_of(text)) == text
    except ValueError:
        return False
