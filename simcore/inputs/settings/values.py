"""Reads the values of settings that are no plain number or choice."""

import codecs
import re
import zoneinfo
from contextlib import suppress
from typing import Annotated, Any

from pydantic import BeforeValidator

from simcore.clock import parse_clock

_ASCII = bytes(range(32, 127))


def listed_names(value: Any) -> Any:
    """Line names may be given as a list or as "1,52", and numbers are names too."""
    if isinstance(value, str | int):
        value = str(value).split(",")
    return [str(name).strip() for name in value] if isinstance(value, list) else value


def checked_time_zone(value: Any) -> str:
    if str(value) not in zoneinfo.available_timezones():
        raise ValueError('is not a known time zone. Write it like "Europe/Warsaw"')
    return str(value)


def checked_code_page(value: Any) -> str:
    """From a name like "cp1250", a drawing's "ANSI_1250", or the bare number."""
    name = re.sub(r"^(ansi_|dos)?(?=\d+$)", "cp", str(value).lower())
    with suppress(LookupError, ValueError):
        if _ASCII.decode(name) == _ASCII.decode() and "escape" not in name:
            return codecs.lookup(name).name
    raise ValueError('is not a known code page. Write it like "cp1250"')


Names = Annotated[tuple[str, ...], BeforeValidator(listed_names)]
ClockTime = Annotated[float, BeforeValidator(lambda value: parse_clock(str(value)))]
