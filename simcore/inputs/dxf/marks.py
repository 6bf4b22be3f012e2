"""Stops, switches and sources, from blocks, points and texts."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import scipy
from ezdxf.entities.insert import Insert

from simcore.findings import Findings, quoted
from simcore.inputs.drawing import Mark, Point, Stroke
from simcore.inputs.dxf.attributes import attributes_of, named_by
from simcore.inputs.dxf.blocks import block_name
from simcore.inputs.dxf.contents import Contents, Drawn
from simcore.inputs.dxf.guessing import guess_stops
from simcore.inputs.dxf.labels import LABEL_REACH, Label, pair_off, read_labels
from simcore.inputs.dxf.legend import Legend
from simcore.inputs.settings.keys import NetworkSettings
from simcore.inputs.sheets.cells import number

_MOST_PLACES = 20
_BESIDE_TRACK = 30.0  # m; a label or a shelter stands further off than a block on the centre line
_SAME_SYMBOL = 0.5  # m between a circle and the point or circle in it


@dataclass(frozen=True)
class MarkReader:
    contents: Contents
    legend: Legend
    settings: NetworkSettings
    findings: Findings

    def stop_count(self) -> int:
        """About how many there are, which can be told before the units are known."""
        spots = self._blocks("stop") + self._on_layers("stop", self.contents.points)
        return len(spots or self._on_layers("stop", self.contents.texts))

    def stops(self, track: Sequence[Stroke], scale: float) -> list[Mark]:
        settings = self.settings
        if not (self._blocks("stop") or settings.stop_layers or settings.stop_blocks):
            texts = self._labels(self._usable(self.contents.texts), scale)
            spots = (drawn.position() for drawn in self._usable(self.contents.points))
            dots = [(at.x * scale, at.y * scale) for at in spots if at is not None]
            return guess_stops(list(map(self._labelled, texts)), dots, track, self.findings)
        stops = []
        for mark, drawn in self._read("stop", scale):
            if mark.id:
                stops.append(mark)
            elif drawn and _is_ours(drawn):
                self.findings.error(
                    "drawing.stop_without_id",
                    "the stop block has no ID. Give its ID attribute the id that the timetable "
                    "uses.",
                    at=mark.point,
                )
            else:
                self.findings.warning(
                    "drawing.unnamed_stop",
                    f"this stop has no attribute and no text within {LABEL_REACH:g} m to name "
                    "it, and is left out. Write its id or its name beside it.",
                    at=mark.point,
                )
        return list(dict.fromkeys(stops))

    def others(self, kind: str, scale: float) -> list[Mark]:
        """Switches or sources, which need no name."""
        return list(dict.fromkeys(mark for mark, _ in self._read(kind, scale)))

    def _read(self, kind: str, scale: float) -> Iterator[tuple[Mark, Drawn | None]]:
        spots = self._spots(kind, scale)
        marks = [self._mark(drawn, point, kind) for drawn, point in spots]
        unnamed = [place for place, mark in enumerate(marks) if not mark.id]
        texts = self._on_layers(kind, self.contents.texts)
        borrowed = self._usable(self.contents.texts) if unnamed and kind == "stop" else []
        labels = self._labels(texts or borrowed, scale)
        points = [label.point for label in labels]
        pairs = pair_off([marks[place].point for place in unnamed], points, LABEL_REACH)
        tree = scipy.spatial.KDTree(np.reshape(points, (-1, 2)))
        for turn, place in enumerate(unnamed):
            distance, nearest = tree.query(marks[place].point)
            # The platforms of a stop may share one label.
            if turn in pairs or (kind == "stop" and distance <= LABEL_REACH):
                label = labels[pairs.get(turn, int(nearest))]
                marks[place] = replace(marks[place], id=label.id, name=label.name)
        yield from zip(marks, (drawn for drawn, _ in spots), strict=True)
        taken = {word for mark in marks for word in (mark.id, mark.name)}
        for label in labels if texts else ():
            if label.id not in taken:
                yield self._labelled(label), None

    def _labels(self, texts: Sequence[Drawn], scale: float) -> list[Label]:
        """Reads labels from texts, or from the attributes of a leader's block if it has any."""
        labels, others = [], []
        for drawn in texts:
            mark_id, name = named_by(attributes_of(drawn.entity), self.settings)
            if mark_id and (at := drawn.position()) is not None:
                point = at.x * scale, at.y * scale
                labels.append(Label(mark_id, name or mark_id, point, 0.0, drawn.layer))
            else:
                others.append(drawn)
        return labels + read_labels(others, scale)

    def _spots(self, kind: str, scale: float) -> list[tuple[Drawn, Point]]:
        circles = (drawn for drawn in self.contents.strokes if drawn.entity.dxftype() == "CIRCLE")
        blocks = self._blocks(kind)
        dots = self._on_layers(kind, [*self.contents.points, *circles])
        spots = []
        for drawn in blocks + dots:
            if (point := drawn.position()) is not None:
                spots.append((drawn, (point.x * scale, point.y * scale)))
            else:
                self.findings.error(
                    "drawing.damaged_mark",
                    f"the {kind} with the handle {quoted(drawn.entity.dxf.handle)} has an "
                    "impossible position. Delete it, or place it again.",
                )
        first: dict[tuple[int, int], int] = {}
        return [
            (drawn, (x, y))
            for place, (drawn, (x, y)) in enumerate(spots)
            if first.setdefault((round(x / _SAME_SYMBOL), round(y / _SAME_SYMBOL)), place) == place
            or isinstance(drawn.entity, Insert)
        ]

    def _mark(self, drawn: Drawn, point: Point, kind: str) -> Mark:
        attributes = attributes_of(drawn.entity)
        mark_id, name = named_by(attributes, self.settings)
        if kind != "stop":
            return Mark(mark_id, name or mark_id, point)
        reach = self.settings.stop_reach or (Mark.reach if _is_ours(drawn) else _BESIDE_TRACK)
        places = self._places(attributes.get("PLACES", ""), mark_id, point)
        return Mark(mark_id, name or mark_id, point, places, reach)

    def _places(self, text: str, stop: str, point: Point) -> int:
        if not text:
            return self.settings.stop_places
        with suppress(ValueError):
            if (places := number(1, _MOST_PLACES)(text)).is_integer():
                return int(places)
        self.findings.error(
            "drawing.bad_places",
            f"stop {quoted(stop)} has PLACES {quoted(text)}. Use a whole number from 1 to "
            f"{_MOST_PLACES}.",
            at=point,
        )
        return 1

    def _labelled(self, label: Label) -> Mark:
        reach = self.settings.stop_reach or _BESIDE_TRACK
        return Mark(label.id, label.name, label.point, self.settings.stop_places, reach)

    def _blocks(self, kind: str) -> list[Drawn]:
        return self._usable(drawn for each, drawn in self.contents.marked if each == kind)

    def _on_layers(self, kind: str, items: Iterable[Drawn]) -> list[Drawn]:
        return self._usable(d for d in items if self.legend.mark_of_layer(d.layer) == kind)

    def _usable(self, items: Iterable[Drawn]) -> list[Drawn]:
        return list(filter(self.legend.is_wanted, items))


def _is_ours(drawn: Drawn) -> bool:
    return isinstance(drawn.entity, Insert) and block_name(drawn.entity).lower() == "stop"
