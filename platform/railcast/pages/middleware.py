"""Headers and compression, for every response."""

from collections.abc import Callable
from urllib.parse import urlsplit

from django.conf import settings
from django.core.exceptions import ObjectDoesNotExist
from django.http import HttpRequest, HttpResponseBase
from django.middleware.gzip import GZipMiddleware
from django.shortcuts import render, resolve_url
from django.utils.deprecation import MiddlewareMixin

from railcast.refusals import RefusedError

# Plotly styles its charts inline, and makes its image downloads from blobs.
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:{}; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
_LOOPBACK = ("127.0.0.1", "::1")


def page_headers(
    respond: Callable[[HttpRequest], HttpResponseBase],
) -> Callable[[HttpRequest], HttpResponseBase]:
    def with_headers(request: HttpRequest) -> HttpResponseBase:
        response = respond(request)
        tiles = f" {settings.RAILCAST_TILES_ORIGIN}".rstrip()
        response.headers.setdefault("Content-Security-Policy", _POLICY.format(tiles))
        response.headers.setdefault("Cache-Control", "private, no-cache")
        goes_to = urlsplit(response.headers.get("Location", "")).path
        if "HX-Request" in request.headers and goes_to == resolve_url(settings.LOGIN_URL):
            # The session has ended. The sign-in page must not land in a corner of this one.
            response.status_code, response.headers["HX-Refresh"] = 204, "true"
        return response

    return with_headers


class RefusalMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponseBase | None:
        if isinstance(error, ObjectDoesNotExist):  # deleted while the page was being made
            return render(request, "404.html", status=404)
        if isinstance(error, RefusedError):
            return render(request, "refused.html", {"reason": str(error)}, status=409)
        return None


class CompressionMiddleware(GZipMiddleware):
    """Not for a client on this machine or a download, where it costs more time than it saves."""

    def process_response(
        self, request: HttpRequest, response: HttpResponseBase
    ) -> HttpResponseBase:
        is_local = request.META.get("REMOTE_ADDR") in _LOOPBACK
        is_download = response.headers.get("Content-Disposition", "").startswith("attachment")
        if is_download or (is_local and "X-Forwarded-For" not in request.headers):
            return response
        return super().process_response(request, response)
