"""A whole CAD drawing in small, for choosing what its layers and blocks are."""

from dataclasses import dataclass

LONGEST_NAME = 255  # of a layer or a block, as in CAD programs


@dataclass(frozen=True)
class LayerPreview:
    """`lines` and `dots` are SVG paths. `colours` are those of the strokes that show."""

    name: str
    strokes: int
    texts: int
    points: int
    blocks: int
    is_hidden: bool  # frozen or off
    colours: list[int]
    sample: str  # of its texts
    lines: str
    dots: str


@dataclass(frozen=True)
class BlockPreview:
    name: str
    count: int
    attributes: list[str]
    dots: str


@dataclass(frozen=True)
class Preview:
    """The paths fit a box of `width` by `height`. `unlisted` counts further layers and blocks."""

    width: int
    height: int
    layers: list[LayerPreview]
    blocks: list[BlockPreview]
    unlisted: int
    step: float | None = None  # the drawing's units in one of the box's; older previews lack it
