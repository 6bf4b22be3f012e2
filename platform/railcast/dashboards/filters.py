"""The filter bar. Its state is the query string, so every view has its own address."""

from django import forms
from django.http import QueryDict

from railcast.pages.forms import ClockField
from railcast.runs.plan import Plan
from simcore.findings import counted
from simcore.kpis.directions import Direction
from simcore.kpis.scope import Selection

FILTERS = ("line", "direction", "start", "end", "early", "late")

_UNKNOWN = {"invalid_choice": "This run has no “%(value)s”."}
_WIDEST_WINDOW = 86_400  # s


class Filters(forms.Form):
    line = forms.ChoiceField(required=False, error_messages=_UNKNOWN)
    direction = forms.TypedChoiceField(coerce=int, empty_value=None, required=False)
    start = ClockField(label="From", required=False)
    end = ClockField(label="To", required=False)
    early = forms.FloatField(
        label="Early (s)", required=False, min_value=0, max_value=_WIDEST_WINDOW
    )
    late = forms.FloatField(label="Late (s)", required=False, min_value=0, max_value=_WIDEST_WINDOW)

    def __init__(self, query: QueryDict, plan: Plan, usual_line: str = "") -> None:
        """A page about one line passes the `usual_line`, and then offers no "all"."""
        data = query.dict() | {"line": query.get("line") or usual_line}
        directions = [
            (str(number), direction_name(plan, direction))
            for number, direction in enumerate(plan.scope.directions.all)
            if direction.line == data["line"]
        ]
        if data.get("direction") not in dict(directions):  # left over from another line
            data["direction"] = ""
        super().__init__(data, label_suffix="")
        lines = [(line, line) for line in plan.schedule.line_names]
        self._offer("line", lines if usual_line else [("", "All"), *lines])
        self._offer(
            "direction", [("", "All" if directions else "Choose a line first"), *directions]
        )
        self.fields["direction"].disabled = not directions
        for name in ("early", "late"):
            self.fields[name].widget.attrs["placeholder"] = f"{getattr(plan.scope, name):g}"

    def selection(self) -> Selection:
        """A filter with an error is left out."""
        self.full_clean()
        return Selection(**{k: v for k, v in self.cleaned_data.items() if v not in (None, "")})

    def _offer(self, name: str, choices: list[tuple[str, str]]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices


def direction_name(plan: Plan, direction: Direction, trips: int | None = None) -> str:
    """Like "Teatr → Poczta (12 trips)". `trips` replaces the direction's full count."""
    trips = direction.trip_count if trips is None else trips
    first, last = (plan.outline.name(direction.stops[end]) for end in (0, -1))
    return f"{first} → {last} ({counted(trips, 'trip')})"
