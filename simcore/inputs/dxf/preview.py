"""A whole CAD drawing in small, for choosing what its layers and blocks are."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LayerPreview:
    """`lines` and `dots` are SVG paths. `speeds` are in km/h, of the strokes read as track."""

    name: str
    strokes: int
    texts: int
    points: int
    blocks: int
    is_hidden: bool
    speeds: list[float]
    sample: str  # of its texts
    lines: str
    dots: str


@dataclass(frozen=True)
class BlockPreview:
    """`kind` is "stop", "switch" or "source" if the block was read as one."""

    name: str
    count: int
    kind: str | None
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
