"""Turns what a user uploaded into a scenario's files."""

import zipfile
from collections.abc import Sequence
from pathlib import PurePosixPath

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile

from simcore.findings import Findings
from simcore.inputs.files.folder import (
    all_fit,
    fits,
    is_a_feed_alone,
    read_zip,
    unpacked_size,
)
from simcore.inputs.files.text import normalised
from simcore.inputs.gis.files import with_shapefiles_zipped
from simcore.inputs.gtfs.archive import with_feeds_zipped
from simcore.names import is_hidden

_KEPT_WHOLE = (".xlsx", ".xlsm", ".ods", ".docx", ".odt", ".pptx", ".fmu")  # zips, but no folders


def unpack(
    uploads: Sequence[UploadedFile], findings: Findings, paths: Sequence[str] = ()
) -> dict[str, bytes]:
    """Whatever could be read. The size limit is on all of it together, unpacked.

    `paths` has each upload's place in a dropped folder, which its own name cannot carry.
    """
    limit = settings.RAILCAST_UPLOAD_BYTES
    if not fits(sum(upload.size or 0 for upload in uploads), findings, limit):
        return {}
    files: dict[str, bytes] = {}
    size = 0
    places = paths if len(paths) == len(uploads) else [""] * len(uploads)
    for upload, place in zip(uploads, places, strict=True):
        name, folder = normalised(upload.name or "file"), place.rpartition("/")[0]
        if _is_zip(name, upload):
            contents = read_zip(upload, findings.about(name), limit)
        else:
            upload.seek(0)
            contents = {} if is_hidden(name) else {name: upload.read()}
        for inner, content in contents.items():
            files[_free_name(_inside(normalised(f"{folder}/{inner}")), files)] = content
            size += unpacked_size(inner, content)
        sizes = [(each, len(data)) for each, data in files.items()]
        if not all_fit(sizes, findings, limit) or not fits(size, findings, limit):
            return {}
    return with_shapefiles_zipped(with_feeds_zipped(files), ".zip")


def _is_zip(name: str, upload: UploadedFile) -> bool:
    """Whether it is a zip to unpack. A feed stays whole."""
    suffix = PurePosixPath(name).suffix.lower()
    if suffix in _KEPT_WHOLE:
        return False
    return (suffix == ".zip" or zipfile.is_zipfile(upload)) and not is_a_feed_alone(upload)


def _inside(name: str) -> str:
    """The name without ".." parts, so that no exported zip can unpack outside its folder."""
    return "/".join(part for part in name.split("/") if part.strip(".")) or "file"


def _free_name(name: str, files: dict[str, bytes]) -> str:
    """Moves a duplicate name into a subfolder. The findings then ask which file is meant."""
    while name in files:
        name = f"another/{name}"
    return name
