"""The service's requests to other hosts: only to those that the administrator allows."""

from collections.abc import Mapping

import httpx
from django.conf import settings
from django.core.exceptions import ValidationError

from simcore.outside import PORTS, Limits, OutsideError, request, web_address


def fetch(address: str) -> bytes:
    return request(address, limits())


def post(address: str, data: Mapping[str, object]) -> None:
    request(address, limits(), data)


def limits() -> Limits:
    return Limits(settings.RAILCAST_OUTSIDE_SECONDS, settings.RAILCAST_UPLOAD_BYTES, _allowed)


def validate_address(address: str) -> None:
    try:
        _allowed(address)
    except OutsideError as error:
        raise ValidationError(str(error)) from None


def allowed_hosts() -> str:
    """The allowed hosts, as a sentence for a form."""
    hosts = ", ".join(settings.RAILCAST_OUTSIDE_HOSTS) or "none, until an administrator names some"
    return f"Allowed hosts: {hosts}."


def _allowed(address: str | httpx.URL) -> httpx.URL:
    url = web_address(address)
    host, port = url.raw_host.decode(), url.port or PORTS[url.scheme]
    name = f"[{host}]" if ":" in host else host
    names = [f"{name}:{port}", *[name] * (port == PORTS[url.scheme])]
    for entry in map(str.lower, settings.RAILCAST_OUTSIDE_HOSTS):
        if any(n == entry or (entry.startswith("*.") and n.endswith(entry[1:])) for n in names):
            return url
    raise OutsideError(
        f"The host {names[-1]} is not allowed. An administrator can add it to "
        "RAILCAST_OUTSIDE_HOSTS."
    )
