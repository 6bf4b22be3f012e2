"""A choice for each layer and block of a drawing."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import QueryDict

from simcore.findings import counted
from simcore.inputs.dxf.legend import MARKS, Legend
from simcore.inputs.dxf.mapping import IGNORE, Meaning, block_meaning, layer_meaning
from simcore.inputs.dxf.preview import BlockPreview, LayerPreview, Preview
from simcore.inputs.settings.keys import FASTEST_KMH, SLOWEST_KMH, NetworkSettings

_TRACK = "track"
_USUAL_KMH = 50
_COLOURS_LISTED = 4
_MARK_CHOICES = [(kind, kind.capitalize()) for kind in MARKS]


@dataclass(frozen=True)
class Row:
    """`usual` is what it is read as while nothing is chosen."""

    name: str
    holds: str
    usual: str
    choice: forms.BoundField
    speed: forms.BoundField | None = None


class DrawingForm(forms.Form):
    """Its fields are numbered, since layer and block names may hold any character."""

    def __init__(self, data: QueryDict | None, preview: Preview, settings: NetworkSettings) -> None:
        super().__init__(data)
        self._settings = settings
        self._unmapped = Legend(
            NetworkSettings(colours=settings.colours, ignore_colours=settings.ignore_colours)
        )
        self.layers = [self._layer(f"layer-{n}", each) for n, each in enumerate(preview.layers)]
        self.blocks = [self._block(f"block-{n}", each) for n, each in enumerate(preview.blocks)]
        self.rows = self.layers + self.blocks

    def clean(self) -> None:
        for row in self.layers:
            speed = f"{row.choice.name}-kmh"
            if self.cleaned_data.get(row.choice.name) != _TRACK:
                self.errors.pop(speed, None)  # the field is not even shown
            elif self.cleaned_data.get(speed, True) is None:
                self.add_error(speed, "Give the speed limit.")

    def layer_meanings(self) -> dict[str, Meaning]:
        return {row.name: self._meaning(row) for row in self.layers}

    def block_meanings(self) -> dict[str, str | None]:
        return {row.name: self._meaning(row) for row in self.blocks}

    def _meaning(self, row: Row) -> Any:
        choice = self.cleaned_data[row.choice.name]
        return self.cleaned_data[f"{row.choice.name}-kmh"] if choice == _TRACK else choice or None

    def _layer(self, key: str, layer: LayerPreview) -> Row:
        limits = (self._unmapped.limit(layer.name, colour) for colour in layer.colours)
        speeds = sorted({limit.kmh for limit in limits if limit})
        usual = (
            f"As drawn: {', '.join(f'{kmh:g}' for kmh in speeds)} km/h" if speeds else "Not track"
        )
        meaning = layer_meaning(layer.name, self._settings)
        choice, kmh = meaning, max(speeds, default=_USUAL_KMH)
        if isinstance(meaning, float):
            choice, kmh = _TRACK, meaning
        choices = [("", usual), (_TRACK, "Track"), *_MARK_CHOICES, (IGNORE, "Leave out")]
        self.fields[key] = forms.ChoiceField(choices=choices, initial=choice, required=False)
        self.fields[f"{key}-kmh"] = forms.FloatField(
            min_value=SLOWEST_KMH,
            max_value=FASTEST_KMH,
            initial=str(kmh).removesuffix(".0"),
            required=False,
            widget=forms.NumberInput({"aria-label": f"Speed limit of {layer.name} in km/h"}),
        )
        usual = _TRACK if speeds else ""
        return Row(layer.name, _held_by(layer), usual, self[key], self[f"{key}-kmh"])

    def _block(self, key: str, block: BlockPreview) -> Row:
        usual = self._unmapped.mark_of_block(block.name) or ""
        self.fields[key] = forms.ChoiceField(
            choices=[("", f"As drawn: {usual}" if usual else "Plain block"), *_MARK_CHOICES],
            initial=block_meaning(block.name, self._settings),
            required=False,
        )
        holds = f"Inserted {counted(block.count, 'time')}"
        if block.attributes:
            holds += f", with {', '.join(block.attributes)}"
        return Row(block.name, holds, usual, self[key])


def _held_by(layer: LayerPreview) -> str:
    strokes = counted(layer.strokes, "stroke")
    if 0 < len(layer.colours) <= _COLOURS_LISTED:
        strokes += f" in colour {' and '.join(map(str, layer.colours))}"
    parts = [
        (layer.strokes, strokes),
        (layer.blocks, counted(layer.blocks, "block")),
        (layer.points, counted(layer.points, "point")),
        (layer.texts, f"{counted(layer.texts, 'text')} like “{layer.sample}”"),
        (layer.is_hidden, "frozen or off"),
    ]
    return ", ".join(words for is_there, words in parts if is_there)
