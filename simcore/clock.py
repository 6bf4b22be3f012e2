"""Clock times, as seconds after the service day's midnight."""

import re

HOUR, DAY = 3600.0, 86_400.0
_LATEST_HOUR = 72
_CLOCK = re.compile(
    r"(?P<hour>\d{1,3})[:.](?P<minute>[0-5]\d)(?:[:.](?P<second>[0-5]\d(?:[.,]\d+)?))?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?",
    re.IGNORECASE | re.ASCII,
)


def parse_clock(text: str) -> float:
    """Reads 7:05, 07.05, 07:05:30, 25:10 or 7:05 PM."""
    match = _CLOCK.fullmatch(" ".join(text.split()))
    if not match or int(match["hour"]) > (12 if match["half"] else _LATEST_HOUR):
        raise ValueError("is not a clock time. Write it like 07:05 or 07:05:30")
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + (12 if match["half"].lower() == "p" else 0)
    second = float((match["second"] or "0").replace(",", "."))
    return hour * 3600 + int(match["minute"]) * 60 + second


def format_clock(seconds: float) -> str:
    minutes, second = divmod(round(abs(seconds)), 60)
    return f"{'-' if seconds <= -0.5 else ''}{minutes // 60:02}:{minutes % 60:02}:{second:02}"
