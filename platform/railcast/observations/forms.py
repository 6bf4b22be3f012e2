from django import forms
from django.http import QueryDict

from railcast.observations.lifecycle import check_time_zone
from railcast.observations.models import ObservedSet
from simcore.inputs.settings.keys import ObservedColumns
from simcore.observed.columns import VISIT_COLUMNS

_MEANINGS = {
    "date": "The service day.",
    "trip": "Needed.",
    "stop": "Needed. Its id or its name.",
    "sequence": "The stop’s place in the trip.",
    "scheduled_sequence": "Its place in the planned trip.",
    "status": "Marks skipped calls.",
    "arrival": "This or the departure is needed.",
    "previous_departure": "From the stop before.",
    "scheduled_departure": "Finds trips with other ids.",
    "vehicle": "Of positions. Needed.",
    "time": "Of positions. Needed.",
    "lat": "Of positions. Or else x and y.",
    "lon": "Of positions.",
    "x": "Of positions, in the drawing’s metres.",
    "y": "Of positions.",
}
_OF_POSITIONS = {
    "vehicle": "Needed.",
    "time": "Needed.",
    "date": "If the time has none.",
    "lat": "Latitude. Or else x and y.",
    "lon": "Longitude.",
    "x": "In the drawing’s metres.",
    "y": "In the drawing’s metres.",
    "trip": "Without it, trips go by their times.",
    "line": "Tells trams from buses.",
}


class MappingForm(forms.Form):
    """The table's own names for the columns. The page offers those that it found."""

    def __init__(self, data: QueryDict | None, observed: ObservedSet) -> None:
        super().__init__(data, initial=observed.columns | {"time_zone": observed.time_zone})
        for key, meaning in _columns_of(observed).items():
            self.fields[key] = forms.CharField(
                required=False,
                max_length=200,
                help_text=meaning,
                widget=forms.TextInput({"list": "column-names", "autocomplete": "off"}),
            )
        self.fields["time_zone"] = forms.CharField(
            required=False,
            max_length=60,
            validators=[check_time_zone],
            help_text="The city’s, like Europe/Warsaw, if times are in UTC.",
        )
        numbers = observed.version.scenario.versions.order_by("-number").values_list("number")
        self.fields["version"] = forms.TypedChoiceField(
            label="Timetable",
            choices=[
                ("", "The one that it has"),
                *((n, f"That of version {n}") for (n,) in numbers),
            ],
            coerce=int,
            empty_value=None,
            required=False,
            help_text="The one that ran on these days.",
        )

    def columns(self) -> dict[str, str]:
        return {key: self.cleaned_data.get(key, "") for key in ObservedColumns.model_fields}


def _columns_of(observed: ObservedSet) -> dict[str, str]:
    """The columns to ask for: of visits, of positions, or both while the kind is unknown."""
    every = {key: _MEANINGS.get(key, "") for key in ObservedColumns.model_fields}
    if observed.is_of_positions and not observed.header:
        return {}
    of_visits = {key: every[key] for key in VISIT_COLUMNS}
    if observed.status == ObservedSet.Status.DONE:
        return _OF_POSITIONS if observed.is_of_positions else of_visits
    if not observed.is_of_positions:
        return every
    return _OF_POSITIONS | {key: "Of stop visits." for key in every if key not in _OF_POSITIONS}
