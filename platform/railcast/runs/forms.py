from typing import Any

from django import forms
from django.conf import settings

from simcore.experiments.options import USUAL_REPLICATIONS, RunOptions

LARGEST_SEED = 2**53  # JSON keeps whole numbers exact up to here

_FIELD_OF = {"count": "replications", "precision": "precision"}


def stated_count(form: forms.Form) -> int | None:
    """The number of replications, or None if the user left the default unchanged."""
    return form.cleaned_data["replications"] if "replications" in form.changed_data else None


class CountForm(forms.Form):
    replications = forms.IntegerField(
        initial=USUAL_REPLICATIONS,
        min_value=1,
        max_value=settings.RAILCAST_MOST_REPLICATIONS,
        help_text="More give narrower intervals. Left as it is, one is run if nothing varies.",
        show_hidden_initial=True,
        error_messages={"required": "Enter a number."},
    )
    seed = forms.IntegerField(
        initial=1,
        min_value=-LARGEST_SEED,
        max_value=LARGEST_SEED,
        help_text="The same seed gives the same results.",
    )

    def options(self) -> RunOptions:
        return RunOptions(stated_count(self), seed=self.cleaned_data["seed"])


class RunForm(CountForm):
    until = forms.ChoiceField(
        label="How long",
        choices=[
            ("count", "A number of replications"),
            ("precision", "Until a precision"),
            ("deterministic", "Once, with every distribution at its mean"),
        ],
        initial="count",
        required=False,
        widget=forms.RadioSelect,
    )
    precision = forms.FloatField(
        label="Precision (%)",
        initial=5,
        required=False,
        min_value=0.01,
        max_value=99,
        help_text="Of punctuality, mean delay, irregularity and the travel time by road.",
    )
    field_order = ("until", "replications", "precision", "seed")

    def clean(self) -> dict[str, Any]:
        """Only the field that was chosen has to be right."""
        used = _FIELD_OF.get(self.cleaned_data.get("until") or "count")
        for field in _FIELD_OF.values():
            if field != used:
                self.errors.pop(field, None)
                self.cleaned_data[field] = None
            elif field not in self.errors and self.cleaned_data[field] is None:
                self.add_error(field, "Enter a number.")
        return self.cleaned_data

    def options(self) -> RunOptions:
        data = self.cleaned_data
        if data["until"] == "deterministic":
            return RunOptions(seed=data["seed"], deterministic=True)
        if data["precision"]:
            most = settings.RAILCAST_MOST_REPLICATIONS
            return RunOptions(most, data["precision"] / 100, data["seed"])
        return super().options()
