"""How forms are drawn, and the fields that several of them need."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.forms.renderers import TemplatesSetting

from railcast.refusals import RefusedError
from simcore.clock import format_clock, parse_clock


@contextmanager
def refusals_shown_in(form: forms.BaseForm) -> Iterator[None]:
    """So that the form comes back with the reason, and with all that was typed."""
    try:
        yield
    except RefusedError as refusal:
        form.add_error(None, str(refusal))


class Renderer(TemplatesSetting):
    form_template_name = "parts/form.html"
    field_template_name = "parts/field.html"


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = _FilesInput

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_empty_file=True, max_length=255, **options)

    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        clean_one = super().clean
        return [file for each in data or [None] if (file := clean_one(each, initial))]


class ClockField(forms.CharField):
    """Gives seconds after midnight."""

    widget = forms.TextInput(attrs={"placeholder": "hh:mm", "size": 5, "autocomplete": "off"})

    def clean(self, value: Any) -> float | None:
        if not (text := super().clean(value)):
            return None
        try:
            return parse_clock(_with_colon(text) if text.isdecimal() else text)
        except ValueError as error:
            raise forms.ValidationError(f"“{text}” {error}.") from None

    def prepare_value(self, value: Any) -> Any:
        return format_clock(value)[:-3] if isinstance(value, float) else value


def _with_colon(digits: str) -> str:
    return f"{digits}:00" if len(digits) <= 2 else f"{digits[:-2]}:{digits[-2:]}"
