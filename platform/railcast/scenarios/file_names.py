"""Finds the stored file that an uploaded one is named after, whatever folder that came in."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import PurePosixPath

from railcast.refusals import RefusedError
from railcast.scenarios.models import File
from simcore.inputs.gis.shapefiles import PART

_SHAPEFILE = ".shp.zip"


def under_stored_names(files: Mapping[str, bytes], old: Sequence[File]) -> dict[str, bytes]:
    """So line1.csv becomes Netz/line1.csv, if that is the only one of its name."""
    stored = [file.name for file in old]
    free = [name for name in stored if name not in files]
    # The first file is the track, which lies in the scenario's own folder.
    tops = _top_of(files), _top_of(stored[:1])
    namesakes = {name: [] if name in stored else _namesakes(name, free, tops) for name in files}
    named = {}
    for name, content in files.items():
        if len(found := namesakes[name]) > 1:
            raise RefusedError(
                f"{name} could replace {found[0]} or {found[1]}. Upload it inside its folder, or "
                "remove the old one first."
            )
        is_sole = found and sum(found == others for others in namesakes.values()) == 1
        named[found[0] if is_sole else _beside_its_shapefile(name, stored)] = content
    return named


def _namesakes(name: str, stored: Sequence[str], tops: tuple[str, str]) -> list[str]:
    own = name.lower()
    in_place = own.removeprefix(tops[0].lower())
    return [each for each in stored if each.lower().removeprefix(tops[1].lower()) == in_place] or [
        each for each in stored if f"/{each.lower()}".endswith(f"/{own}")
    ]


def _top_of(names: Collection[str]) -> str:
    """The folder that all of them lie in, like "Netz/"."""
    tops = {name[: name.find("/") + 1] for name in names}
    return tops.pop() if len(tops) == 1 else ""


def _beside_its_shapefile(name: str, stored: Sequence[str]) -> str:
    """Puts a shapefile's part, like a .prj, into the folder of the stored .shp."""
    part = PART.fullmatch(name)
    ending = f"/{part[1]}{_SHAPEFILE}".lower() if part and "/" not in name else None
    found = [each for each in stored if ending and f"/{each.lower()}".endswith(ending)]
    return str(PurePosixPath(found[0]).with_name(name)) if len(found) == 1 else name
