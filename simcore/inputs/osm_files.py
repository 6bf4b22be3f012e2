"""OpenStreetMap files, in each of their forms."""


def is_osm(content: bytes) -> bool:
    return b"<osm" in content[:2048]
