from django import forms
from django.http import QueryDict

from railcast.recordings.models import LONGEST_INTERVAL, MOST_DAYS_KEPT, Recording
from railcast.schedules.outside import allowed_hosts
from railcast.schedules.timing import time_zones


class RecordingForm(forms.Form):
    address = forms.CharField(
        label="GTFS-Realtime address",
        max_length=2000,
        widget=forms.TextInput({"autocomplete": "off", "spellcheck": "false"}),
    )
    time_zone = forms.ChoiceField(required=False, help_text="The city’s. Days part at 03:00 there.")
    seconds = forms.IntegerField(
        label="Seconds between polls",
        min_value=1,
        max_value=LONGEST_INTERVAL,
        help_text="Fewer give more exact times, if the feed is renewed that often.",
    )
    days_kept = forms.IntegerField(
        min_value=1,
        max_value=MOST_DAYS_KEPT,
        help_text="When a day ends, the oldest past this number go, with their dashboards.",
    )
    is_paused = forms.BooleanField(label="Paused", required=False)

    def __init__(self, data: QueryDict | None, recording: Recording) -> None:
        shown = ("time_zone", "seconds", "days_kept", "is_paused")
        super().__init__(data, initial={name: getattr(recording, name) for name in shown})
        address, zones = self.fields["address"], [(zone, zone) for zone in time_zones()]
        address.help_text = "Of vehicle positions or trip updates. Only its host is ever shown."
        if recording.pk:
            address.required = False
            address.help_text = f"Empty keeps the present one, at {recording.host}."
        else:
            zones.insert(0, ("", "The scenario’s"))
        address.help_text += f" {allowed_hosts()}"
        self.fields["time_zone"].choices = zones  # type: ignore[attr-defined]

    def changes(self) -> dict[str, object]:
        return {name: value for name, value in self.cleaned_data.items() if value != ""}
