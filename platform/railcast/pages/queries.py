"""Reads a page's query string, and ignores invalid values."""

import re
from collections.abc import Sequence

from django.http import HttpRequest


def chosen(request: HttpRequest, parameter: str, choices: Sequence[str]) -> str:
    """The choice that the query string names, or else the first."""
    asked = request.GET.get(parameter, "")
    return asked if asked in choices else choices[0]


def whole_number(request: HttpRequest, parameter: str) -> int | None:
    text = request.GET.get(parameter, "")
    return int(text) if re.fullmatch(r"-?[0-9]{1,9}", text) else None


def typed_text(request: HttpRequest, parameter: str) -> str:
    return request.GET.get(parameter, "").replace("\0", "").strip()[:200]
