"""A drawing's units: the header's, unless they make the track a size that no tramway has."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from ezdxf.document import Drawing as Document
from ezdxf.math import Vec3

from simcore.arrays import Floats
from simcore.findings import Findings
from simcore.inputs.drawing import Point
from simcore.inputs.dxf.feet import SystemInFeet
from simcore.inputs.dxf.shapes import FARTHEST
from simcore.inputs.settings.keys import METRES_PER_UNIT, NetworkSettings

_HEADER_UNITS = {
    **{1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm"},
    21: "us-ft",
}
_FEET = ("ft", "us-ft")
_RARITY = {"m": 0.0, "mm": 0.0, "cm": 0.9, "km": 1.0}  # in powers of ten, like a misfit
_USUAL_EXTENT = (1_000.0, 50_000.0)  # m
_USUAL_TRACK_PER_STOP = (250.0, 2_500.0)  # m


@dataclass(frozen=True)
class Size:
    """Lengths of the track. `per_stop` is None with fewer than two stops."""

    extent: float
    piece: float  # the mean, from one vertex to the next
    per_stop: float | None
    middle: Point  # in the drawing's units

    @staticmethod
    def of(outlines: Sequence[Sequence[Vec3]], stops: int) -> "Size | None":
        points = np.array([point.xyz for line in outlines for point in line]).reshape(-1, 3)[:, :2]
        is_sound = (np.abs(points) < FARTHEST).all(axis=1)
        stroke = np.repeat(np.arange(len(outlines)), [len(line) for line in outlines])[is_sound]
        pieces = np.hypot(*np.diff(points[is_sound], axis=0).T)[np.diff(stroke) == 0]
        if not (length := float(pieces.sum())):
            return None
        extent = min(math.dist(*bounds(points[is_sound])) or length, length)
        x, y = np.median(points[is_sound], axis=0).tolist()
        return Size(extent, length / len(pieces), length / stops if stops > 1 else None, (x, y))

    def in_metres(self, units: str) -> "Size":
        scale = METRES_PER_UNIT[units]
        per_stop = self.per_stop and self.per_stop * scale
        return Size(self.extent * scale, self.piece * scale, per_stop, self.middle)


def bounds(points: Floats) -> tuple[Floats, Floats]:
    """The corners of a box round the points, without the few that have strayed far away."""
    low = np.quantile(points, 0.02, axis=0, method="lower")
    high = np.quantile(points, 0.98, axis=0, method="higher")
    margin = 2 * (high - low).max() or np.inf
    near = points[((points >= low - margin) & (points <= high + margin)).all(axis=1)]
    return near.min(axis=0), near.max(axis=0)


def metres_per_unit(
    document: Document, size: Size | None, settings: NetworkSettings, findings: Findings
) -> float:
    """Feet are those of the coordinate system, if that counts in feet.

    The kinds of foot differ by millionths, which is metres so far from a system's origin.
    """
    # Files older than R2000 have no units, and ezdxf fills in a default for them.
    is_stated = (document.loaded_dxfversion or "") >= "AC1015"
    stated = _HEADER_UNITS.get(document.units) if is_stated else None
    system = SystemInFeet.of(settings.crs)
    if system and size and not settings.units and _lies_in_feet(size, stated, system):
        claim = f"states {stated} as its units" if stated else "states no units"
        report = findings.warning if stated else findings.info
        report(
            "drawing.judged_units" if stated else "drawing.units",
            f"the drawing {claim}. It is read in the feet of {system.crs}, which its coordinates "
            f"fit. That makes the track {_across(size, 'ft')}. To confirm or correct this, set "
            "network.units.",
        )
        return system.foot
    units = settings.units or _judged(stated, size, findings)
    if system and units in _FEET and settings.units != "us-ft":
        return system.foot
    return METRES_PER_UNIT[units]


def _lies_in_feet(size: Size, stated: str | None, system: SystemInFeet) -> bool:
    """Whether only feet put the track in its system's area, though the header has no feet."""
    if stated in _FEET or (stated and system.holds(size.middle, METRES_PER_UNIT[stated])):
        return False
    return system.holds(size.middle, system.foot) and _is_plausible(size, "ft")


def _judged(stated: str | None, size: Size | None, findings: Findings) -> str:
    units = stated or "m"
    if size and not _is_plausible(size, units):
        fitting = [each for each in _RARITY if _is_plausible(size, each)]
        judged = min(fitting, key=lambda u: _misfit(size.in_metres(u)) + _RARITY[u], default=units)
        if judged != units:
            claim = f"states {stated} as its units, in which" if stated else "states no units. In m"
            findings.warning(
                "drawing.judged_units",
                f"the drawing {claim} the track would be {_across(size, units)}. It is read in "
                f"{judged}, which makes it {_across(size, judged)}. To confirm or correct this, "
                "set network.units.",
            )
            return judged
    if size and not stated:
        findings.info(
            "drawing.units",
            "the drawing states no usable units. It is read in metres, which makes the track "
            f"{_across(size, units)}. If that is wrong, set network.units.",
        )
    return units


def _is_plausible(drawn: Size, units: str) -> bool:
    size = drawn.in_metres(units)
    is_vast = size.extent > (50_000 if size.per_stop else 150_000)
    if is_vast and size.piece > 100 and (size.per_stop or math.inf) > 20_000:
        return False
    if units == "m":  # a test layout may be tiny
        return (size.per_stop or math.inf) >= 5
    if units == "in":  # what a CAD program starts with, and hardly anybody draws a tramway in
        return 100 <= size.per_stop <= 5_000 if size.per_stop else size.extent >= 1_000
    return size.extent >= 50 and (size.per_stop or math.inf) >= 10


def _misfit(size: Size) -> float:
    """By how many powers of ten the size lies outside the usual.

    Tramways differ far more in their extent than in the spacing of their stops.
    """

    def outside(metres: float, low: float, high: float) -> float:
        return math.log10(max(low / metres, metres / high, 1.0))

    if size.per_stop is None:
        return outside(size.extent, *_USUAL_EXTENT)
    return outside(size.extent, *_USUAL_EXTENT) / 2 + 2 * outside(
        size.per_stop, *_USUAL_TRACK_PER_STOP
    )


def _across(size: Size, units: str) -> str:
    metres = size.in_metres(units).extent
    value, unit = (metres / 1000, "km") if metres >= 2000 else (metres, "m")
    return f"{value:,.{1 if value < 100 else 0}f} {unit} across"
