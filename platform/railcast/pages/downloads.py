"""Responses that a browser saves as a file."""

import io
import re
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import PurePosixPath

from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header

_TYPES = {
    ".csv": "text/csv; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}


def download(
    name: str, content: bytes | Iterable[bytes], *, typed: bool = True
) -> HttpResponseBase:
    """A file to save. Users' own files are not `typed`, so no browser shows one as a page."""
    name = re.sub(r'[\x00-\x1f\x7f/\\:*?"<>|]+', "_", name)
    kind = _TYPES.get(PurePosixPath(name).suffix) if typed else None
    headers = {
        "Content-Type": kind or "application/octet-stream",
        "Content-Disposition": content_disposition_header(True, name),
    }
    if isinstance(content, bytes):
        return HttpResponse(content, headers=headers)
    return StreamingHttpResponse(content, headers=headers)


def zipped(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
