"""One GTFS-Realtime message, from protobuf or JSON, gzipped or not."""

import json
import re
import zlib
from contextlib import suppress
from typing import Any

from google.protobuf import json_format
from google.protobuf.message import DecodeError
from google.transit.gtfs_realtime_pb2 import FeedMessage

LARGEST_MESSAGE = 64 << 20  # bytes, unpacked

GZIP = b"\x1f\x8b"

_JSON = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"')
_UNREADABLE = (json_format.ParseError, ValueError, TypeError, AttributeError, RecursionError)
_TEXTS = frozenset(
    ("id", "label", "trip_id", "tripId", "route_id", "routeId", "stop_id", "stopId")
) | {"start_date", "startDate"}


class DamagedMessageError(ValueError):
    """The message cannot be read. The error's text is worded to end a sentence."""


def parse_message(content: bytes) -> FeedMessage:
    """Parses one message. In JSON, an entity that cannot be read is left out."""
    return parse_counting(content)[0]


def parse_counting(content: bytes) -> tuple[FeedMessage, int]:
    """The message, and how many of its entities are lost."""
    content, message, lost = _unpacked(content), FeedMessage(), 0
    try:
        # A protobuf may begin like JSON too, with the bytes of "\n{".
        document = json.loads(content) if is_json(content) else None
    except (ValueError, RecursionError):
        document = None
    try:
        if isinstance(document, dict):
            lost = _fill(message, document)
        else:
            message.ParseFromString(content)
    except (DecodeError, *_UNREADABLE):
        raise DamagedMessageError("it is cut off, or is no GTFS-Realtime") from None
    if not message.HasField("header"):
        raise DamagedMessageError("it is empty, or is no GTFS-Realtime")
    return message, lost


def is_json(content: bytes) -> bool:
    return bool(_JSON.match(content))


def _fill(message: FeedMessage, document: dict[str, Any]) -> int:
    if "Header" in document:
        document = _with_small_initials(document)
    if not isinstance(document.get("header"), dict):
        return 0
    message.header.SetInParent()
    for key, value in document["header"].items():
        with suppress(*_UNREADABLE):  # such as a version that is written as a number
            json_format.ParseDict({key: value}, message.header, ignore_unknown_fields=True)
    lost = 0
    for entity in document.get("entity") or document.get("entities") or ():
        added = message.entity.add()
        try:
            json_format.ParseDict(_with_ids_as_text(entity), added, ignore_unknown_fields=True)
        except _UNREADABLE:
            del message.entity[-1]
            lost += 1
    return lost


def _with_small_initials(value: Any) -> Any:
    """Lowers the first letter of each key, since .NET writes them in capitals."""
    if isinstance(value, dict):
        return {key[:1].lower() + key[1:]: _with_small_initials(v) for key, v in value.items()}
    return [_with_small_initials(each) for each in value] if isinstance(value, list) else value


def _with_ids_as_text(part: dict[str, Any]) -> dict[str, Any]:
    for key, value in part.items():
        if isinstance(value, int) and key in _TEXTS:
            part[key] = str(value)
        for inner in value if isinstance(value, list) else (value,):
            if isinstance(inner, dict):
                _with_ids_as_text(inner)
    return part


def _unpacked(content: bytes) -> bytes:
    if content.startswith(GZIP):
        try:
            content = zlib.decompressobj(wbits=31).decompress(content, LARGEST_MESSAGE + 1)
        except zlib.error:
            raise DamagedMessageError("its gzip packing is damaged") from None
    if len(content) > LARGEST_MESSAGE:
        raise DamagedMessageError(f"it holds more than {LARGEST_MESSAGE >> 20} MB")
    return content
