"""A drawing in the making, which can be saved as DXF."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ezdxf.filemanagement import new

from simcore.inputs.dxf.legend import TRACK_COLOURS
from simcore.results.network_dxf import add_block

# ezdxf stamps each file with the time and new ids. Without them, equal drawings are equal files.
_STAMPS = re.compile(r"(\$(TDU?CREATE|TDU?UPDATE)\n 40\n|\$\w+GUID\n  2\n| @ )[^\n]*")


@dataclass(frozen=True)
class Line:
    """Points are complex numbers. Each has the bulge of the way to the next; 0 is straight."""

    points: Sequence[complex]
    bulges: Sequence[float]
    kmh: float
    height: float = 0.0


@dataclass(frozen=True)
class Block:
    name: str
    point: complex
    attributes: dict[str, str]


@dataclass
class Sheet:
    lines: list[Line] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)

    def track(
        self, *points: complex, kmh: float = 50, bulges: Sequence[float] = (), height: float = 0
    ) -> None:
        padded = [*bulges, *[0.0] * (len(points) - len(bulges))]
        self.lines.append(Line(points, padded, kmh, height))

    def stop(self, stop_id: str, point: complex, name: str = "", places: int = 1) -> None:
        attributes = {"ID": stop_id, "NAME": name or stop_id, "PLACES": str(places)}
        self.blocks.append(Block("stop", point, attributes))

    def switch(self, switch_id: str, point: complex) -> None:
        self.blocks.append(Block("switch", point, {"ID": switch_id}))

    def source(self, name: str, point: complex) -> None:
        self.blocks.append(Block("source", point, {"NAME": name}))

    def equipment(self, kind: str, name: str, point: complex, **attributes: object) -> None:
        """A signal, a light or a depot."""
        texts = {tag.upper(): str(value) for tag, value in attributes.items()}
        self.blocks.append(Block(kind, point, {"ID": name} | texts))

    def dxf(self) -> bytes:
        document = new("R2013")
        space = document.modelspace()
        for colour, kmh in TRACK_COLOURS.items():
            document.layers.add(f"TRACK_{kmh:g}", color=colour)
        for line in self.lines:
            layer = f"TRACK_{line.kmh:g}"
            if layer not in document.layers:
                layer = f"RAILCAST_{line.kmh:g}_KMH"
            space.add_lwpolyline(
                [(p.real, p.imag, b) for p, b in zip(line.points, line.bulges, strict=True)],
                format="xyb",
                dxfattribs={"layer": layer, "elevation": line.height},
            )
        for block in self.blocks:
            add_block(document, block.name, (block.point.real, block.point.imag), block.attributes)
        # Left to ezdxf, these come in the order of a set, which differs from process to process.
        for name in sorted(document.entitydb.dxf_types_in_use()):
            document.classes.add_class(name)
        text_file = io.StringIO()
        document.write(text_file)
        return _STAMPS.sub(_unstamped, text_file.getvalue()).encode()


def _unstamped(stamp: re.Match[str]) -> str:
    if "GUID" in stamp[1]:
        return stamp[1] + "{00000000-0000-0000-0000-000000000000}"
    return stamp[1] + ("2451545.0" if stamp[2] else "2000-01-01")
