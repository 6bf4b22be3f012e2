from pathlib import PurePosixPath

from django import forms

from railcast.pages.forms import FilesField

_NO_FILES = {"required": "Choose the files, or drop them here."}


class FilesForm(forms.Form):
    files = FilesField(error_messages=_NO_FILES)  # type: ignore[assignment]


class UploadForm(FilesForm):
    name = forms.CharField(
        max_length=120, required=False, widget=forms.TextInput({"placeholder": "Winter timetable"})
    )

    def chosen_name(self) -> str:
        name, files = self.cleaned_data["name"], self.cleaned_data["files"]
        from_zip = PurePosixPath(files[0].name).stem[:120] if len(files) == 1 else ""
        return str(name or from_zip or "New scenario")


class NameForm(forms.Form):
    name = forms.CharField(max_length=120)
