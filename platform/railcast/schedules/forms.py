import re
from collections.abc import Sequence
from datetime import time
from typing import Any

from django import forms
from django.conf import settings
from django.core.validators import validate_email
from pydantic import ValidationError

from railcast.runs.forms import CountForm
from railcast.schedules import timing
from railcast.schedules.models import MOST_DAYS, Assessment
from railcast.schedules.outside import allowed_hosts
from railcast.schedules.thresholds import MOST_THRESHOLDS, Threshold
from simcore.charts.labels import LABELS
from simcore.inputs.tables.rules import ALL
from simcore.kpis.passenger_hours import STRANDED
from simcore.kpis.traffic import ROAD_KPIS

_CRON = "cron"
_LABELS = {
    "schedule": "Cron rule",
    "timetable_url": "Fetch the timetable from",
    "is_paused": "Paused",
}


class AssessmentForm(forms.ModelForm):  # type: ignore[type-arg]
    days = forms.ChoiceField(
        label="When", choices=[*timing.DAYS.items(), (_CRON, "By a cron rule")]
    )
    at = forms.TimeField(
        initial=time(5), required=False, widget=forms.TimeInput({"type": "time"}, "%H:%M")
    )
    time_zone = forms.ChoiceField(
        choices=lambda: [(z, z) for z in timing.time_zones()], initial="UTC"
    )
    replications = CountForm.base_fields["replications"]
    seed = CountForm.base_fields["seed"]
    recalibrate_days = forms.IntegerField(
        label="Recalibrate first, on so many days",
        required=False,
        min_value=0,
        max_value=MOST_DAYS,
        help_text="The last days of the scenario’s recording. Empty leaves the model as it is.",
    )
    emails = forms.CharField(
        label="Email to", required=False, help_text="Addresses, parted by commas."
    )

    class Meta:
        model = Assessment
        fields = (
            *("name", "days", "at", "schedule", "time_zone", "timetable_url"),
            *("recalibrate_days", "replications", "seed", "emails", "webhook", "is_paused"),
        )
        labels = _LABELS

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["timetable_url"].help_text = f"Empty runs the newest version. {allowed_hosts()}"
        self.fields["webhook"].help_text = "An address that gets each outcome as JSON."
        self.fields[
            "schedule"
        ].help_text = "Minute, hour, day, month and weekday, like 0 */6 * * *."
        self.fields["schedule"].required = False
        if not settings.EMAIL_HOST:
            self.fields["emails"].help_text += " No mail server is set up, so none will arrive yet."
        self.initial["emails"] = ", ".join(self.instance.emails)
        self.initial["recalibrate_days"] = self.instance.recalibrate_days or None
        if self.instance.schedule:
            days, at = timing.plain_parts(self.instance.schedule) or (_CRON, time(5))
            self.initial.update(days=days, at=at)
        else:
            for name in ("time_zone", "replications", "seed"):  # so that their fields' own show
                self.initial.pop(name, None)
            self.fields["time_zone"].widget.attrs["data-own-zone"] = not self.is_bound

    def clean_recalibrate_days(self) -> int:
        """A form that lacks the field changes nothing."""
        if "recalibrate_days" not in self.data:
            return int(self.instance.recalibrate_days)
        return int(self.cleaned_data["recalibrate_days"] or 0)

    def clean_emails(self) -> list[str]:
        addresses = list(dict.fromkeys(re.findall(r"[^\s,;]+", self.cleaned_data["emails"])))
        for address in addresses:
            try:
                validate_email(address)
            except forms.ValidationError:
                raise forms.ValidationError(f"“{address}” is not an email address.") from None
        return addresses

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("days") == _CRON:
            if not data.get("schedule"):
                self.add_error("schedule", "Enter a rule.")
        elif at := data.get("at"):
            data["schedule"] = f"{at.minute} {at.hour} {data.get('days')}"
        elif "at" not in self.errors:
            self.add_error("at", "Enter a time.")
        return data


class ThresholdForm(forms.Form):
    kpi = forms.ChoiceField()
    line = forms.ChoiceField()
    bound = forms.ChoiceField(
        label="Should be", choices=[("at_least", "at least"), ("at_most", "at most")]
    )
    value = forms.FloatField(required=False)

    def __init__(
        self, *arguments: Any, lines: Sequence[str], kpis: Sequence[str], **options: Any
    ) -> None:
        super().__init__(*arguments, **options)
        labels = {kpi: label for kpi, label in LABELS.items() if kpi in kpis}
        titles = [(k, e.title + (f" ({e.unit})" if e.unit else "")) for k, e in labels.items()]
        self.fields["kpi"] = forms.ChoiceField(label="KPI", choices=titles)
        choices = [(ALL, "All"), *((line, line) for line in lines)]
        self.fields["line"] = forms.ChoiceField(choices=choices)

    def clean(self) -> dict[str, Any]:
        """A row with no value is not a threshold."""
        data = self.cleaned_data
        if self.errors or data["value"] is None:
            return {}
        if data["kpi"] in ROAD_KPIS and data["line"] != ALL:
            raise forms.ValidationError({"line": "Road traffic has no lines. Choose All."})
        if data["kpi"] == STRANDED and data["line"] != ALL:
            raise forms.ValidationError({"line": "Stranded passengers have no line. Choose All."})
        try:
            value = round(data["value"] / LABELS[data["kpi"]].scale, 12)
            return Threshold(**data | {"value": value}).model_dump()
        except ValidationError:
            raise forms.ValidationError({"value": "Enter 0 to 100."}) from None


class _ThresholdSet(forms.BaseFormSet):  # type: ignore[type-arg]
    def clean(self) -> None:
        if not any(self.errors) and not any(form.cleaned_data for form in self.forms):
            raise forms.ValidationError("Give at least one threshold a value.")


ThresholdSet = forms.formset_factory(
    ThresholdForm, formset=_ThresholdSet, extra=3, max_num=MOST_THRESHOLDS, validate_max=True
)
