"""Turns what a user uploaded into a scenario's files."""

import zipfile
from collections.abc import Sequence
from pathlib import PurePosixPath

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile

from simcore.findings import Findings
from simcore.inputs.folder import fits, is_hidden, read_zip
from simcore.inputs.text import normalised

_MOST_FILES = 500
_OFFICE_FILES = (".xlsx", ".xlsm", ".ods", ".docx", ".odt", ".pptx")  # zips that are no folder


def unpack(uploads: Sequence[UploadedFile], findings: Findings) -> dict[str, bytes]:
    """Whatever could be read. The size limit is on all of it together, unpacked."""
    limit = settings.RAILCAST_UPLOAD_BYTES
    if not fits(sum(upload.size or 0 for upload in uploads), findings, limit):
        return {}
    files: dict[str, bytes] = {}
    for upload in uploads:
        name = normalised(upload.name or "file")
        if _is_zip(name, upload):
            contents = read_zip(upload, findings.about(name), limit)
        else:
            upload.seek(0)
            contents = {} if is_hidden(name) else {name: upload.read()}
        for inner, content in contents.items():
            files[_free_name(_inside(normalised(inner)), files)] = content
        if not fits(sum(map(len, files.values())), findings, limit) or _too_many(files, findings):
            return {}
    return files


def _is_zip(name: str, upload: UploadedFile) -> bool:
    suffix = PurePosixPath(name).suffix.lower()
    return suffix == ".zip" or (suffix not in _OFFICE_FILES and zipfile.is_zipfile(upload))


def _inside(name: str) -> str:
    """So that no exported zip can unpack outside its folder."""
    return "/".join(part for part in name.split("/") if part.strip(".")) or "file"


def _free_name(name: str, files: dict[str, bytes]) -> str:
    """Two files of one name both stay, and the findings ask which is meant."""
    while name in files:
        name = f"another/{name}"
    return name


def _too_many(files: dict[str, bytes], findings: Findings) -> bool:
    if len(files) > _MOST_FILES:
        findings.error(
            "scenario.too_large",
            f"there are {len(files):,} files, and the limit is {_MOST_FILES}. Take out what is "
            "not part of the scenario.",
        )
    return len(files) > _MOST_FILES
