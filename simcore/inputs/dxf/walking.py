"""Walks through the model space and into its blocks, by the rules of a CAD program."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache

from ezdxf.document import Drawing as Document
from ezdxf.entities.dxfentity import DXFEntity, DXFTagStorage
from ezdxf.entities.insert import Insert
from ezdxf.entities.leader import Leader
from ezdxf.entities.mleader import MultiLeader
from ezdxf.entities.point import Point as Dot
from ezdxf.lldxf.const import BYBLOCK, BYLAYER
from ezdxf.math import Matrix44, Vec3

from simcore.inputs.dxf.blocks import block_name, check_blocks, copies, entities_in
from simcore.inputs.dxf.clipping import narrowed
from simcore.inputs.dxf.contents import Contents, Drawn
from simcore.inputs.dxf.leaders import Notes, annotated, content_of, tips_of
from simcore.inputs.dxf.legend import EQUIPMENT, Legend
from simcore.inputs.dxf.shapes import SHAPES
from simcore.inputs.dxf.texts import plain, words_of

_WHITE = 7
_MOST_IN_A_SYMBOL = 2  # texts and points; a block with more is a group of marks


@dataclass(frozen=True)
class _Layer:
    name: str
    colour: int = _WHITE
    is_off: bool = False
    is_frozen: bool = False


def read_contents(document: Document, legend: Legend) -> Contents:
    check_blocks(document.modelspace())
    walk = _Walk(document, legend)
    walk.through(document.modelspace(), None, None, None)
    return walk.contents


class _Walk:
    def __init__(self, document: Document, legend: Legend) -> None:
        self.contents, self._legend = Contents(), legend
        self._layers = {
            (name := plain(layer.dxf.name)).lower(): _Layer(
                name,
                self._colour(layer.dxf.color, layer.dxf.true_color),
                layer.is_off() and not legend.names(name),
                layer.is_frozen() and not legend.names(name),
            )
            for layer in document.layers
        }
        self._layer = cache(self._look_up)
        # A block may be inserted many times, and its leaders are worked out once.
        self._annotated: Callable[..., Notes] = cache(annotated)
        self._content_of = cache(content_of)

    def through(
        self,
        entities: Iterable[DXFEntity],
        block: Drawn | None,
        matrix: Matrix44 | None,
        frozen: str | None,
    ) -> None:
        """Lists these entities and their blocks' content. `frozen` is a layer that hides all."""
        leaders = self._annotated(entities)
        for entity in entities:
            drawn = self._as_shown(entity, block, matrix, frozen)
            if isinstance(entity, MultiLeader) and (note := self._content_of(entity)) is not None:
                self._point(replace(drawn, entity=note), tips_of(entity))
            elif entity in leaders and self._is_note(drawn):
                for leader in leaders[entity]:
                    self._follow(leader, self._as_shown(leader, block, matrix, frozen), drawn)
            elif isinstance(entity, Insert):
                hides = drawn.layer if self._layer(drawn.layer).is_frozen else frozen
                for copy, inner in self._open(entity, drawn):
                    self.through(entities_in(entity), copy, inner, hides)
            else:
                self._list_for(entity).append(drawn)

    def _is_note(self, drawn: Drawn) -> bool:
        """Whether a leader's tail is a label or a mark. Other blocks may hold track."""
        entity = drawn.entity
        if not isinstance(entity, Insert):
            return True
        return bool(self._kind_of(entity, drawn) or (_is_symbol(entity) and _has_words(entity)))

    def _follow(self, leader: Leader, arrow: Drawn, note: Drawn) -> None:
        """Puts a note at its leader's tips. A leader on a layer of marks makes it such a mark."""
        if arrow.shows and self._legend.mark_of_layer(arrow.layer):
            note = replace(note, layer=arrow.layer)
        self._point(note, tips_of(leader) if arrow.shows else [])

    def _point(self, note: Drawn, tips: list[Vec3]) -> None:
        """Lists a leader's text or block once for each arrow. A block with words is a label."""
        entity = note.entity
        for copy in [replace(note, tip=tip) for tip in tips] or [note]:
            if not isinstance(entity, Insert):
                self.contents.texts.append(copy)
                continue
            self.contents.blocks.append(copy)
            if _has_words(entity) and not self._legend.mark_of_block(block_name(entity)):
                self.contents.texts.append(copy)
            elif kind := self._kind_of(entity, note):
                self.contents.marked.append((kind, copy))

    def _as_shown(
        self, entity: DXFEntity, block: Drawn | None, matrix: Matrix44 | None, frozen: str | None
    ) -> Drawn:
        style = (
            entity.graphic_properties() if isinstance(entity, DXFTagStorage) else vars(entity.dxf)
        )
        layer = self._layer(style.get("layer", "0"))
        if block and layer.name == "0":
            layer = self._layer(block.layer)
        colour = self._colour(style.get("color", BYLAYER), style.get("true_color"))
        if colour == BYLAYER:
            colour = layer.colour
        elif colour == BYBLOCK:
            colour = block.colour if block else _WHITE
        hidden_by = layer.name if layer.is_off or layer.is_frozen else None
        if frozen and not self._legend.names(layer.name):
            hidden_by = frozen
        is_invisible = bool(style.get("invisible") or (block and block.is_invisible))
        window = block.window if block else None
        return Drawn(entity, layer.name, colour, matrix, hidden_by, is_invisible, window)

    def _open(self, insert: Insert, drawn: Drawn) -> Iterator[tuple[Drawn, Matrix44]]:
        """Lists each copy of a block, and yields those that are no mark."""
        kind = self._kind_of(insert, drawn)
        own = insert.matrix44() if insert.dxf.name and not kind else None
        for outer in copies(insert, drawn.matrix):
            copy = replace(drawn, matrix=outer)
            self.contents.blocks.append(copy)
            if kind:
                self.contents.marked.append((kind, copy))
            elif own is not None:
                inner = own if outer is None else own * outer
                yield self._clipped(insert, copy, inner), inner

    def _kind_of(self, insert: Insert, drawn: Drawn) -> str | None:
        """The kind of mark that a block is, by its name or else by its layer."""
        kind = self._legend.mark_of_block(block_name(insert))
        if kind in EQUIPMENT and not insert.attribs:
            kind = None  # a block called "depot" may well hold the depot's track
        if not kind and (by_layer := self._legend.mark_of_layer(drawn.layer)):
            kind = by_layer if _is_symbol(insert) else None
        return kind

    def _clipped(self, insert: Insert, drawn: Drawn, inner: Matrix44) -> Drawn:
        """The block with the window that its content has."""
        try:
            window = narrowed(drawn.window, insert, inner)
        except Exception:  # ezdxf raises errors of every kind
            self.contents.badly_clipped.append(drawn)
            return drawn
        return drawn if window is drawn.window else replace(drawn, window=window)

    def _list_for(self, entity: DXFEntity) -> list[Drawn]:
        if isinstance(entity, SHAPES):
            return self.contents.strokes
        if entity.dxftype() in ("TEXT", "MTEXT"):
            return self.contents.texts
        return self.contents.points if isinstance(entity, Dot) else self.contents.others

    def _look_up(self, stored: str) -> _Layer:
        name = plain(stored) or "0"
        return self._layers.setdefault(name.lower(), _Layer(name))

    def _colour(self, number: int, true_colour: int | None) -> int:
        return abs(number) if true_colour is None else self._legend.numbered(true_colour)


def _has_words(insert: Insert) -> bool:
    return any(map(words_of, [*insert.attribs, insert]))


def _is_symbol(insert: Insert) -> bool:
    kinds = [entity.dxftype() for entity in entities_in(insert)]
    spots = sum(kind in ("TEXT", "MTEXT", "POINT") for kind in kinds)
    return bool(insert.attribs) or ("INSERT" not in kinds and spots <= _MOST_IN_A_SYMBOL)
