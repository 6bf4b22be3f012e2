"""What the edits of track, stops and lines share. `simcore.design` carries them out."""

from typing import Annotated, Any, ClassVar

from pydantic import Field, StringConstraints

from simcore.edits.edit import Edit, Stage

USUAL_SUPPLEMENT = 7.0  # per cent

Coordinate = Annotated[float, Field(ge=-1e9, le=1e9)]
Name = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=100, pattern=r"^[^\x00-\x1f]+$")
]


def on_map(title: str, **more: Any) -> Any:
    """A field that a click on the map fills in, or that the map draws."""
    return Field(title=title, json_schema_extra={"on_map": True}, **more)


def place_of(x: float, y: float) -> str:
    return f"x={x:z.0f} y={y:z.0f}"


class DesignEdit(Edit):
    """An edit of the network as it has been laid, and of the trips on it."""

    stage: ClassVar[Stage] = "design"
    retime: bool = Field(
        default=True,
        title="Retime the trips",
        description="If not, they keep their times at the stops that they had.",
    )
    supplement: float = Field(
        default=USUAL_SUPPLEMENT,
        ge=0,
        le=100,
        title="Supplement (%)",
        description="On the model's mean time for a new way.",
    )


class AtPoint(DesignEdit):
    x: Coordinate = on_map("x (m)")
    y: Coordinate = on_map("y (m)")

    @property
    def point(self) -> tuple[float, float]:
        return self.x, self.y
