"""One GTFS-Realtime message, from protobuf or JSON, gzipped or not."""

import zlib

from google.protobuf import json_format
from google.protobuf.message import DecodeError
from google.transit.gtfs_realtime_pb2 import FeedMessage

LARGEST_MESSAGE = 64 << 20  # bytes, unpacked

_GZIP = b"\x1f\x8b"


class DamagedMessageError(ValueError):
    """Its text says what is wrong, as the end of a sentence."""


def parse_message(content: bytes) -> FeedMessage:
    content, message = _unpacked(content), FeedMessage()
    try:
        if content.removeprefix(b"\xef\xbb\xbf").lstrip(b" \r\n\t").startswith(b"{"):
            json_format.Parse(content.decode("utf-8-sig"), message, ignore_unknown_fields=True)
        else:
            message.ParseFromString(content)
    except (DecodeError, json_format.ParseError, UnicodeDecodeError):
        raise DamagedMessageError("it is cut off, or is no GTFS-Realtime") from None
    if not message.HasField("header"):
        raise DamagedMessageError("it is empty, or is no GTFS-Realtime")
    return message


def _unpacked(content: bytes) -> bytes:
    if content.startswith(_GZIP):
        try:
            content = zlib.decompressobj(wbits=31).decompress(content, LARGEST_MESSAGE + 1)
        except zlib.error:
            raise DamagedMessageError("its gzip packing is damaged") from None
    if len(content) > LARGEST_MESSAGE:
        raise DamagedMessageError(f"it holds more than {LARGEST_MESSAGE >> 20} MB")
    return content
