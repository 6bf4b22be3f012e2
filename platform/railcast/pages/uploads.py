"""Keeps an oversized upload off the disk."""

from django.conf import settings
from django.core.files.uploadhandler import TemporaryFileUploadHandler


class BoundedUploadHandler(TemporaryFileUploadHandler):
    """Reads on past the limit without storing, so the view gets true sizes and the other fields."""

    _received = 0

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        self._received += len(raw_data)
        if self._received <= settings.RAILCAST_UPLOAD_BYTES:
            super().receive_data_chunk(raw_data, start)
