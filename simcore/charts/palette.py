"""A colour of its own for each line, however many there are."""

from functools import cache

import numpy as np

from simcore.arrays import Floats

# Told apart with any colour vision, on a light page and on a dark one.
_FIRST = ("#2f7fc1", "#d9730d", "#159a72", "#c4659b", "#8a6fd1", "#a88a00", "#3aa6c2")
_LUMINANCE = (0.15, 0.29)  # a contrast of 3 to 1, with white and with the dark theme's ground
_CHROMA = (0.06, 0.17)  # neither grey, which stands for the timetable, nor garish
_STEP = 5  # of 255
# From linear sRGB to Oklab, in which distance is roughly the difference that the eye sees.
_TO_CONES = np.array([[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.6300]])
_TO_OKLAB = np.array(
    [[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]]
)


@cache
def palette(count: int) -> tuple[str, ...]:
    """After the first seven, each is the legible colour that is least like all before it."""
    colours = list(_FIRST[:count])
    if count > len(_FIRST):
        candidates, places = _legible()
        taken = _oklab(np.array([list(bytes.fromhex(each[1:])) for each in colours], dtype=float))
        nearest = np.linalg.norm(places[:, None] - taken, axis=2).min(axis=1)
        while len(colours) < count:
            best = nearest.argmax()
            colours.append("#" + candidates[best].astype(np.uint8).tobytes().hex())
            nearest = np.minimum(nearest, np.linalg.norm(places - places[best], axis=1))
    return tuple(colours)


@cache
def _legible() -> tuple[Floats, Floats]:
    """The colours to choose from, in sRGB and in Oklab."""
    levels = np.arange(0.0, 256, _STEP)
    red, green, blue = np.meshgrid(*[_linear(levels)] * 3, sparse=True)
    luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    is_legible = (luminance >= _LUMINANCE[0]) & (luminance <= _LUMINANCE[1])
    colours = np.column_stack([each[is_legible] for each in np.meshgrid(levels, levels, levels)])
    places = _oklab(colours)
    chroma = np.hypot(places[:, 1], places[:, 2])
    is_calm = (chroma >= _CHROMA[0]) & (chroma <= _CHROMA[1])
    return colours[is_calm], places[is_calm]


def _linear(colours: Floats) -> Floats:
    shares = colours / 255
    return np.where(shares <= 0.04045, shares / 12.92, ((shares + 0.055) / 1.055) ** 2.4)


def _oklab(colours: Floats) -> Floats:
    return np.asarray(np.cbrt(_linear(colours) @ _TO_CONES.T) @ _TO_OKLAB.T)
