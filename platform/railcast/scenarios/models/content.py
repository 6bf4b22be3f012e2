"""The stored bytes of files, and the previews of those that are drawings."""

import hashlib
import zlib
from collections.abc import Iterable
from typing import ClassVar

from django.db import models


class Content(models.Model):
    """The bytes of a file, stored once however many versions hold it.

    `packed` goes on in `pieces`, since PostgreSQL takes no statement with a value of 256 MB.
    """

    PIECE: ClassVar = 8 << 20  # bytes

    digest = models.CharField(primary_key=True, max_length=64)
    packed = models.BinaryField()

    # What may hold a content, and the way from there to its scenario.
    HOLDERS: ClassVar = {
        "file": "version__scenario",
        "observedset": "version__scenario",
        "studyfile": "study__version__scenario",
        "cosimulationfile": "cosimulation__version__scenario",
    }

    def __str__(self) -> str:
        return self.digest

    @staticmethod
    def store(data: bytes) -> str:
        """Call it in a transaction: the lock keeps the content from being cleared away."""
        digest = hashlib.sha256(data).hexdigest()
        if not Content.objects.select_for_update(no_key=True).filter(digest=digest).values("pk"):
            packed, step = zlib.compress(data, 1), Content.PIECE
            Content.objects.bulk_create([Content(digest, packed[:step])], ignore_conflicts=True)
            for start in range(step, len(packed), step):
                piece = ContentPiece(
                    content_id=digest, start=start, packed=packed[start : start + step]
                )
                ContentPiece.objects.bulk_create([piece], ignore_conflicts=True)
        return digest

    @staticmethod
    def clear_away(digests: Iterable[str]) -> None:
        """Deletes those that nothing holds any more. Call it in a transaction."""
        locked = Content.objects.filter(digest__in=digests).select_for_update()
        unheld = dict.fromkeys(Content.HOLDERS)
        Content.objects.filter(digest__in=list(locked.values_list("pk", flat=True)), **unheld).only(
            "pk"
        ).delete()

    def read(self) -> bytes:
        unpacker = zlib.decompressobj()
        data = [unpacker.decompress(self.packed)]
        if not unpacker.eof:
            rest = self.pieces.order_by("start").values_list("packed", flat=True)
            data += map(unpacker.decompress, rest)
        if not unpacker.eof:
            raise Content.DoesNotExist(f"{self} was deleted while it was being read.")
        return b"".join(data)


class ContentPiece(models.Model):
    pk = models.CompositePrimaryKey("content_id", "start")
    content = models.ForeignKey(Content, models.CASCADE, db_index=False, related_name="pieces")
    start = models.BigIntegerField()
    packed = models.BinaryField()

    def __str__(self) -> str:
        return f"{self.content_id} from byte {self.start}"


class DrawingPreview(models.Model):
    """The versions that hold the same drawing share it. `picture` is a `Preview`."""

    pk = models.CompositePrimaryKey("content_id", "encoding")
    content = models.ForeignKey(Content, models.CASCADE, db_index=False)
    encoding = models.TextField(blank=True)  # from the settings; it changes the names
    picture = models.JSONField()

    def __str__(self) -> str:
        return f"Preview of {self.content_id}"
