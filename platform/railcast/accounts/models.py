import hashlib
import secrets
from typing import cast

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.db.models.functions import Lower
from django.http import HttpRequest
from django.urls import reverse


class User(AbstractUser):
    """An administrator is Django's superuser, and manages accounts and teams."""

    quota_mb = models.PositiveIntegerField(null=True, blank=True)  # in place of the usual one

    class Meta:
        ordering = ("username",)


class TeamQuerySet(models.QuerySet["Team"]):
    def visible_to(self, user: User) -> "TeamQuerySet":
        return self.all() if user.is_superuser else self.filter(memberships__user=user)


class Team(models.Model):
    name = models.CharField(max_length=80)

    objects = TeamQuerySet.as_manager()

    class Meta:
        ordering = ("name",)
        constraints = (
            models.UniqueConstraint(
                Lower("name"), name="one_team", violation_error_message="This name is taken."
            ),
        )

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("team", args=[self.id])

    def is_managed_by(self, user: User) -> bool:
        return user.is_superuser or self.memberships.filter(user=user, manages=True).exists()


class Membership(models.Model):
    team = models.ForeignKey(Team, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.CASCADE)
    manages = models.BooleanField(default=False)

    class Meta:
        ordering = ("user__username",)
        constraints = (models.UniqueConstraint(fields=["team", "user"], name="one_membership"),)

    def __str__(self) -> str:
        return f"{self.user} in {self.team}"


class Token(models.Model):
    """An API token. Only its hash is stored, and a fast hash is enough for 256 random bits."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=80)
    digest = models.CharField(max_length=64, unique=True)
    created = models.DateTimeField(auto_now_add=True)
    last_used = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.name

    @staticmethod
    def issue(user: User, name: str) -> tuple["Token", str]:
        secret = f"rc_{secrets.token_urlsafe(32)}"
        return Token.objects.create(user=user, name=name, digest=Token.digest_of(secret)), secret

    @staticmethod
    def digest_of(secret: str) -> str:
        return hashlib.sha256(secret.encode()).hexdigest()


def user_of(request: HttpRequest) -> User:
    """The signed-in user. Every view requires one, unless it is marked `login_not_required`."""
    return cast(User, request.user)
