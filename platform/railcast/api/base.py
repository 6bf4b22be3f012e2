"""The API's sign-in, its errors, and what its schemas share."""

from datetime import timedelta
from typing import Annotated, Any, Literal

from django.conf import settings
from django.core.exceptions import ObjectDoesNotExist, PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from ninja import NinjaAPI, Schema
from ninja.conf import settings as ninja_settings
from ninja.errors import AuthenticationError
from ninja.security import HttpBearer
from pydantic import BaseModel, ConfigDict, Field, StringConstraints, model_validator

from railcast.accounts.models import Token
from railcast.refusals import RefusedError
from railcast.runs.forms import LARGEST_SEED
from simcore.edits.edit import EditError
from simcore.inputs.files.text import normalised

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=120)]
Replications = Annotated[int, Field(ge=1, le=settings.RAILCAST_MOST_REPLICATIONS)]
Seed = Annotated[int, Field(ge=-LARGEST_SEED, le=LARGEST_SEED)]
Id = Annotated[int, Field(ge=1, lt=2**63)]

_USE_NOTED_EVERY = timedelta(minutes=1)
_DEEPEST = 20

ninja_settings.PAGINATION_CLASS = "railcast.api.paging.Paging"  # for every `@paginate`


def _storable(value: Any, depth: int = 0) -> Any:
    if depth > _DEEPEST:
        raise ValueError(f"the body is nested more than {_DEEPEST} levels deep")
    if isinstance(value, dict):
        return {key: _storable(each, depth + 1) for key, each in value.items()}
    if isinstance(value, list):
        return [_storable(each, depth + 1) for each in value]
    return normalised(value) if isinstance(value, str) else value


class Body(BaseModel):
    """A key that is misspelt is an error, and text is made fit for the database."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _as_stored(cls, value: Any) -> Any:
        return _storable(value)

    def changes(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True)


class _Bearer(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> Token | None:
        tokens = Token.objects.filter(digest=Token.digest_of(token), user__is_active=True)
        if found := tokens.select_related("user").first():
            request.user, now = found.user, timezone.now()
            if not found.last_used or now - found.last_used > _USE_NOTED_EVERY:
                tokens.update(last_used=now)
        return found


# No docs page, since it would load its scripts from another host.
api = NinjaAPI(title="Railcast", version="1", auth=_Bearer(), docs_url=None, urls_namespace="api")


def _answer(kind: type[Exception], status: int, message: str = "") -> None:
    def handler(request: HttpRequest, error: Any) -> HttpResponse:
        headers = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
        return JsonResponse({"detail": message or str(error)}, status=status, headers=headers)

    api.add_exception_handler(kind, handler)


_answer(AuthenticationError, 401, "Send a valid token, as Authorization: Bearer TOKEN.")
_answer(PermissionDenied, 403)
_answer(ObjectDoesNotExist, 404, "Not Found")
_answer(RefusedError, 409)
_answer(EditError, 422)


@api.exception_handler(ValidationError)
def _invalid(request: HttpRequest, error: ValidationError) -> HttpResponse:
    """Reports a model's validation error in the same form as a schema's."""
    fields = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
    problems = [
        {"loc": ["body", name], "msg": text} for name, all in fields.items() for text in all
    ]
    return JsonResponse({"detail": problems}, status=422)


class TrustOut(Schema):
    """Where it is null, the result is unfinished or was stored before results were judged."""

    level: Literal["sound", "doubtful", "unsound"]
    reasons: list[dict[str, str | int | float]]


class JudgedOut(Schema):
    """A result with its `trust`."""

    trust: TrustOut | None

    @staticmethod
    def resolve_trust(result: Any) -> object:
        return result.trust.as_dict()


class FootedOut(JudgedOut):
    """Where nothing `varies`, there are no intervals. `caveat` says what the result rests on.

    `varies` and `assume` are null until a run has started, and for observed days.
    """

    varies: bool | None = Field(None, alias="footing.varies")
    assume: Literal["typical", "plain"] | None = Field(None, alias="footing.assume")
    caveat: str

    @staticmethod
    def resolve_caveat(result: Any) -> str:
        return str(result.footing or "")
