from typing import Any

from django import forms
from django.contrib.auth.forms import UserCreationForm

from railcast.accounts.models import User

_LABELS = {
    "is_superuser": "Administrator",
    "is_active": "May sign in",
    "email": "Email",
    "quota_mb": "Quota (MB)",
}
_HELP = {
    "username": "Letters, digits and @ . + - _",
    "is_superuser": "Manages accounts and teams.",
    "quota_mb": "Leave it empty for the usual one.",
    "is_active": "Their scenarios stay if they may not.",
}


class FirstAccountForm(UserCreationForm):  # type: ignore[type-arg]
    class Meta:
        model = User
        fields: tuple[str, ...] = ("username", "email")
        labels, help_texts = _LABELS, _HELP

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["password1"].help_text = "At least 8 characters, and not a common one."
        self.fields["password2"].help_text = ""


class NewUserForm(FirstAccountForm):
    class Meta(FirstAccountForm.Meta):
        fields = ("username", "email", "is_superuser")


class UserForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = User
        fields = ("email", "is_superuser", "is_active", "quota_mb")
        labels, help_texts = _LABELS, _HELP

    def __init__(self, *arguments: Any, editor: User, **options: Any) -> None:
        super().__init__(*arguments, **options)
        # So that one administrator always remains.
        for name in ("is_superuser", "is_active"):
            self.fields[name].disabled = editor == self.instance


class TokenForm(forms.Form):
    name = forms.CharField(label="What it is for", max_length=80)
