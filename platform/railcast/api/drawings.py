"""A version's CAD drawing, and what its layers and blocks are."""

from typing import Annotated, Literal

from django.http import Http404, HttpRequest
from ninja import Router, Schema, Status
from pydantic import AfterValidator, Field, StringConstraints

from railcast.accounts.models import user_of
from railcast.api.base import Body
from railcast.api.versions import VersionOut
from railcast.refusals import RefusedError
from railcast.scenarios import drawings
from railcast.scenarios.access import version_for
from railcast.scenarios.models import Right, Version
from simcore.inputs.dxf.legend import MARKS
from simcore.inputs.dxf.mapping import block_meaning, layer_meaning
from simcore.inputs.dxf.preview import LONGEST_NAME, Preview
from simcore.inputs.files.text import normalised
from simcore.inputs.settings.keys import SpeedKmh

router = Router(tags=["Versions"])

_DRAWING = "/scenarios/{int:scenario_id}/versions/{int:number}/drawing"
_MOST_NAMES = 1000

Name = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=LONGEST_NAME),
    AfterValidator(normalised),
]
MarkKind = Annotated[str, StringConstraints(pattern=f"^({'|'.join(MARKS)})$")]


class DrawingMapping(Body):
    """A number makes a layer track with that limit in km/h. Null takes a meaning back."""

    layers: dict[Name, SpeedKmh | MarkKind | Literal["ignore"] | None] = Field(
        {}, max_length=_MOST_NAMES
    )
    blocks: dict[Name, MarkKind | None] = Field({}, max_length=_MOST_NAMES)


class DrawingOut(Schema):
    """`mapping` has what the settings say of each layer and block in the preview."""

    preview: Preview
    mapping: DrawingMapping


@router.get(_DRAWING, response=DrawingOut)
def get_drawing(request: HttpRequest, scenario_id: int, number: int) -> dict[str, object]:
    version = version_for(request, scenario_id, number)
    if not (preview := drawings.preview_of(version)):
        if version.status == Version.Status.CHECKING:
            raise RefusedError("The drawing is still being read. Ask again in a moment.")
        raise Http404
    settings = drawings.network_settings(version)
    mapping = {
        "layers": {each.name: layer_meaning(each.name, settings) for each in preview.layers},
        "blocks": {each.name: block_meaning(each.name, settings) for each in preview.blocks},
    }
    return {"preview": preview, "mapping": mapping}


@router.post(_DRAWING, response={201: VersionOut})
def map_drawing(
    request: HttpRequest, scenario_id: int, number: int, body: DrawingMapping
) -> Status[Version]:
    """Names that are not given keep their meaning. The version must be the newest."""
    version = version_for(request, scenario_id, number, Right.EDIT)
    return Status(201, drawings.map_drawing(version, user_of(request), body.layers, body.blocks))
