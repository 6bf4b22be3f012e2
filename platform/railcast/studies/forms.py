from django import forms
from django.http import QueryDict

from railcast.observations.access import sets_of
from railcast.observations.models import ObservedSet
from railcast.runs.forms import CountForm
from railcast.scenarios.models import Scenario, Version
from railcast.scenarios.stored_edits import choices_of
from simcore.advice.advising import USUAL_ON_TIME_STARTS
from simcore.findings import counted
from simcore.studies.advising import USUAL_CHECKS
from simcore.studies.measuring_capacity import USUAL_SAMPLES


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


class RemedyForm(forms.Form):
    remedy = forms.IntegerField()


class AdoptionForm(forms.Form):
    after = forms.IntegerField()
