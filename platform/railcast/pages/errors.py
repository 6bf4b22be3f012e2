"""The answers to requests that fail: a page for a browser, and JSON under /api/."""

import sys
from collections.abc import Callable

import psycopg
from django.conf import settings
from django.core import exceptions
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.http.multipartparser import MultiPartParserError
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.log import log_response

_RETRY_SECONDS = 10
# PostgreSQL's codes for a failed connection, too many of them, and a server that stops or starts.
_AWAY = ("08", "53300", "57P")


def form_expired(request: HttpRequest, reason: str = "") -> HttpResponse:
    return render(request, "form_expired.html", status=403)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    status, reason = _fault_of(exception)
    response = _answer(request, status, reason, "400.html")
    log_response("%s: %s", request.path, exception, response=response, level="error")
    return response


def server_error(request: HttpRequest) -> HttpResponse:
    if not (lost := _lost_connection(sys.exc_info()[1])):
        reason = "Something went wrong. The fault is Railcast’s, and its log has the details."
        return _answer(request, 500, reason, "500.html")
    reason = "Railcast cannot reach its database. Try again in a moment."
    response = _answer(request, 503, reason, "503.html")
    response["Retry-After"] = _RETRY_SECONDS
    # One line, where Django would log a traceback for each request.
    cause = str(lost).partition("\n")[0]
    log_response("%s: the database is away: %s", request.path, cause, response=response)
    return response


def api_errors(
    respond: Callable[[HttpRequest], HttpResponseBase],
) -> Callable[[HttpRequest], HttpResponseBase]:
    """For the errors that come about before a route of the API is reached."""

    def in_json(request: HttpRequest) -> HttpResponseBase:
        response = respond(request)
        is_json = response.get("Content-Type", "").startswith("application/json")
        if response.status_code < 400 or is_json or not _is_for_api(request):
            return response
        allowed = ", ".join(sorted(response.get("Allow", "").split(", ")))
        reasons = {
            404: f"There is no route {request.path}. /api/v1/openapi.json lists them all.",
            405: f"{request.path} takes no {request.method}. Use one of: {allowed}.",
        }
        reason = reasons.get(response.status_code, response.reason_phrase)
        headers = {"Allow": allowed} if allowed else {}
        return JsonResponse({"detail": reason}, status=response.status_code, headers=headers)

    return in_json


def _is_for_api(request: HttpRequest) -> bool:
    return f"{request.path_info}/".startswith("/api/")


def _answer(request: HttpRequest, status: int, reason: str, template: str) -> HttpResponse:
    """JSON or an error page. The page gets no request, whose user would need the database."""
    if _is_for_api(request):
        return JsonResponse({"detail": reason}, status=status)
    return HttpResponse(render_to_string(template, {"reason": reason}), status=status)


def _fault_of(error: Exception) -> tuple[int, str]:
    match error:
        case exceptions.RequestDataTooBig():
            most = (settings.DATA_UPLOAD_MAX_MEMORY_SIZE or 0) / 2**20
            return 413, f"Apart from its files, a request may hold {most:g} MB. Send less."
        case exceptions.TooManyFilesSent():
            most = settings.DATA_UPLOAD_MAX_NUMBER_FILES or 0
            return 400, f"An upload may hold up to {most} loose files. Send them as one zip."
        case exceptions.TooManyFieldsSent():
            most = settings.DATA_UPLOAD_MAX_NUMBER_FIELDS or 0
            return 400, f"A request may hold up to {most} fields. Send fewer."
        case exceptions.DisallowedHost():
            return 400, "Railcast does not know this address. Its administrator sets RAILCAST_URL."
        case MultiPartParserError():
            return 400, "The upload is not valid multipart/form-data. Send it again."
    return 400, "The request is damaged. Send it again."


def _lost_connection(error: BaseException | None) -> psycopg.Error | None:
    """Whether the database is unreachable, however Django or SQLAlchemy wrapped the error."""
    while error and not isinstance(error, psycopg.OperationalError | psycopg.InterfaceError):
        error = error.__cause__
    if isinstance(error, psycopg.Error) and (error.sqlstate or _AWAY[0]).startswith(_AWAY):
        return error
    return None
