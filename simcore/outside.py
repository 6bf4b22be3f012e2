"""Requests to other hosts, within limits."""

import asyncio
import ssl
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import httpx

PORTS = {"http": 80, "https": 443}

_MOST_REDIRECTS = 5
_KEEP_THE_METHOD = (307, 308)


class OutsideError(Exception):
    """Its message names only the host, since the rest of an address may be a secret."""


def web_address(address: str | httpx.URL) -> httpx.URL:
    """Parsed by the library that connects, so both mean the same host."""
    try:
        url = httpx.URL(address)
        is_whole = bool(url.raw_host.decode() and url.host) and 0 <= (url.port or 0) < 2**16
    except (httpx.InvalidURL, ValueError):
        is_whole = False
    if not is_whole or url.scheme not in PORTS:
        raise OutsideError("This is not an http or https address.")
    return url


def host_of(address: str) -> str:
    return httpx.URL(address).host


@dataclass(frozen=True)
class Limits:
    """`allowed` is asked about the address and each redirect, and refuses with `OutsideError`."""

    seconds: float
    size: int
    allowed: Callable[[str | httpx.URL], httpx.URL] = web_address


def request(address: str, limits: Limits, data: Mapping[str, object] | None = None) -> bytes:
    """Fetches the address, or posts `data` to it.

    Asynchronous, since only so does one time limit cover a server that answers drop by drop.
    """
    url, seconds = limits.allowed(address), limits.seconds
    try:
        return asyncio.run(asyncio.wait_for(_follow(url, limits, data), seconds))
    except TimeoutError:
        raise OutsideError(f"{url.host} did not finish answering within {seconds:.0f} s.") from None
    except (httpx.HTTPError, httpx.InvalidURL, OSError) as error:
        host = error.request.url.host if isinstance(error, httpx.RequestError) else url.host
        raise OutsideError(_failure(host, error)) from None


def _failure(host: str, error: BaseException) -> str:
    cause: BaseException | None = error
    while cause and not isinstance(cause, ssl.SSLCertVerificationError):
        cause = cause.__cause__ or cause.__context__
    if isinstance(cause, ssl.SSLCertVerificationError):
        return (
            f"The certificate of {host} is not trusted: {cause.verify_message.rstrip('.')}. If it "
            "comes from your own authority, an administrator can add that to SSL_CERT_FILE."
        )
    if isinstance(error, httpx.ProtocolError | httpx.InvalidURL):  # they may quote the address
        return f"{host} broke off its answer, or garbled it."
    return f"{host} cannot be reached: {str(error).rstrip('.') or type(error).__name__}."


async def _follow(url: httpx.URL, limits: Limits, data: Mapping[str, object] | None) -> bytes:
    method, headers = "GET" if data is None else "POST", {"User-Agent": "Railcast"}
    async with httpx.AsyncClient(timeout=None, headers=headers) as client:
        for _ in range(_MOST_REDIRECTS + 1):
            async with client.stream(method, url, json=data) as response:
                onward = response.next_request
                if onward and (data is None or response.status_code in _KEEP_THE_METHOD):
                    try:
                        url = limits.allowed(onward.url)
                    except OutsideError as error:
                        raise OutsideError(f"{url.host} redirects elsewhere. {error}") from None
                elif response.is_success:
                    return await _read(response, limits.size) if data is None else b""
                else:
                    status = response.status_code
                    raise OutsideError(
                        f"{url.host} answered {status} {httpx.codes.get_reason_phrase(status)}."
                    )
    raise OutsideError(f"{url.host} redirects more than {_MOST_REDIRECTS} times.")


async def _read(response: httpx.Response, limit: int) -> bytes:
    content = bytearray()
    async for chunk in response.aiter_bytes():
        content += chunk
        if len(content) > limit:
            raise OutsideError(f"{response.url.host} sent more than the limit of {limit >> 20} MB.")
    return bytes(content)
