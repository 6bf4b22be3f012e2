"""The files of a feed."""


def is_gtfs(content: bytes) -> bool:
    return content.startswith(b"PK") and b"stop_times.txt" in content
