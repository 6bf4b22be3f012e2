from inspect import signature
from typing import Any

from django import forms
from django.http import QueryDict

from railcast.observations.access import sets_of
from railcast.observations.models import ObservedSet
from railcast.runs.forms import CountForm, stated_count
from railcast.scenarios.models import Scenario, Version
from railcast.scenarios.stored_edits import choices_of
from railcast.studies.models import Study
from simcore.advice.advising import USUAL_ON_TIME_STARTS
from simcore.findings import counted
from simcore.optimising.limits import LEVERS, USUAL_MINUTES, USUAL_SHIFT
from simcore.studies.advising import USUAL_CHECKS
from simcore.studies.measuring_capacity import USUAL_SAMPLES
from simcore.studies.optimising import limits_of

_LEVERS = {
    "offsets": "Offsets: when each line leaves",
    "running_times": "Running times",
    "timing_points": "Timing points",
    "layovers": "Layovers",
    "blocks": "Blocks: which vehicle runs which trips",
}


class _SetField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, obj: ObservedSet) -> str:
        return f"{obj.name} ({counted(obj.days, 'day')}, {obj.created:%d %b})"


class CalibrationForm(forms.Form):
    def __init__(
        self, data: QueryDict | None, scenario: Scenario, chosen: int | None = None
    ) -> None:
        super().__init__(data, initial={"observed": chosen})
        self.sets = sets_of(scenario).filter(status=ObservedSet.Status.DONE)
        self.fields["observed"] = _SetField(self.sets, label="Fit to", empty_label=None)
        self.fields["validation"] = _SetField(
            self.sets, label="Validate on", required=False, empty_label="A part left out of the fit"
        )
        self.fields["seed"] = CountForm().fields["seed"]


class AdviceForm(CountForm):
    percentile = forms.FloatField(
        label="Percentile of the running times",
        required=False,
        min_value=1,
        max_value=99,
        help_text="So many trips in 100 keep the advised time. Left empty, it is 85, or 50 if "
        "early vehicles are not held.",
    )
    on_time_starts = forms.FloatField(
        label="Trips that start on time (%)",
        initial=round(100 * USUAL_ON_TIME_STARTS),
        min_value=1,
        max_value=99.9,
        help_text="A higher share takes longer layovers.",
    )
    field_order = ("percentile", "on_time_starts", "replications", "seed")

    def __init__(self, data: QueryDict | None) -> None:
        super().__init__(data, initial={"replications": USUAL_CHECKS})
        self.fields["replications"].help_text = "Of each timetable, to check the advice."


class CapacityForm(CountForm):
    line = forms.TypedChoiceField(label="More service on", required=False, empty_value=None)
    level = forms.FloatField(
        label="Until punctuality falls under (%)",
        required=False,
        min_value=1,
        max_value=100,
        help_text="Left empty, it is 5 points under today’s.",
    )
    field_order = ("line", "level", "replications", "seed")

    def __init__(self, data: QueryDict | None, version: Version) -> None:
        super().__init__(data, initial={"replications": USUAL_SAMPLES})
        lines = [(line, f"Line {line}") for line in choices_of(version).lines]
        field = self.fields["line"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [("", "All lines"), *lines]

    def clean_level(self) -> float | None:
        level: float | None = self.cleaned_data["level"]
        return level and level / 100


class OptimisationForm(CountForm):
    levers = forms.MultipleChoiceField(
        label="What may change",
        choices=[(lever, _LEVERS[lever]) for lever in LEVERS],
        initial=LEVERS,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    fix_lines = forms.MultipleChoiceField(
        label="Lines that stay as they are", required=False, widget=forms.CheckboxSelectMultiple
    )
    minutes = forms.FloatField(
        label="Time to search (min)",
        initial=f"{USUAL_MINUTES:g}",
        help_text="You can stop it sooner and keep the best. A small network takes seconds.",
    )
    vehicles = forms.IntegerField(
        label="Most vehicles",
        required=False,
        min_value=1,
        help_text="Left empty, it is today’s, and you also see what more would bring.",
    )
    largest_shift = forms.FloatField(
        label="Largest shift of a trip’s start (min)", initial=f"{USUAL_SHIFT:g}"
    )
    fix_connections = forms.CharField(
        label="Connections that stay",
        required=False,
        widget=forms.Textarea(attrs={"rows": 2}),
        help_text="A stop and two lines in each row, like: Teatr, 4, 52",
    )
    whole_minutes = forms.BooleanField(
        label="Change times by whole minutes only", initial=True, required=False
    )
    field_order = (
        *("levers", "fix_lines", "minutes", "vehicles", "largest_shift", "fix_connections"),
        *("replications", "seed", "whole_minutes"),
    )

    def __init__(self, data: QueryDict | None, version: Version, like: Study | None = None) -> None:
        """It starts with the limits of `like`."""
        limits = self._values_of(like.options) if like else {}
        super().__init__(data, initial=limits | {"replications": USUAL_CHECKS})
        self.fields["replications"].help_text = "Of each timetable, to check what is found."
        self.fields["seed"].help_text = "A search also depends on how far it gets in its time."
        if today := version.fewest_vehicles:
            self.fields[
                "vehicles"
            ].help_text = (
                f"Left empty, it is today’s {today:,}, and you also see what more would bring."
            )
        field = self.fields["fix_lines"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [(line, line) for line in choices_of(version).lines]

    @staticmethod
    def _values_of(options: dict[str, Any]) -> dict[str, Any]:
        names = signature(limits_of).parameters
        limits = limits_of(**{name: options[name] for name in names if name in options})
        return options | {
            "levers": [*limits.levers],
            "minutes": f"{limits.minutes:g}",
            "largest_shift": f"{limits.largest_shift:g}",
            "fix_connections": "\n".join(map(", ".join, limits.fixed_connections)),
        }

    def arguments(self) -> dict[str, Any]:
        """For `start_optimisation`."""
        data = dict(self.cleaned_data)
        levers, rows = data.pop("levers"), data["fix_connections"].splitlines()
        return data | {
            "without": [lever for lever in LEVERS if lever not in levers],
            "fix_connections": [row for row in rows if row.strip()],
            "replications": stated_count(self),
        }


class VariantForm(forms.Form):
    remedy = forms.IntegerField(required=False)
    choice = forms.IntegerField(required=False)


class AdoptionForm(forms.Form):
    after = forms.IntegerField()
