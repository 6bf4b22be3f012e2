from pathlib import PurePosixPath

from django import forms
from django.db.models import Case, Exists, OuterRef, Q, When
from django.http import QueryDict

from railcast.accounts.models import User
from railcast.comparisons.starting import named_against
from railcast.dashboards.dispatching import POLICIES
from railcast.pages.forms import FilesField
from railcast.runs.forms import CountForm
from railcast.scenarios.models import Right, Scenario, Version, tidy_tags
from railcast.scenarios.sharing import ROLE_NAMES, teams_to_offer
from railcast.scenarios.stored_edits import choices_of
from railcast.scenarios.uploads import unpack
from simcore.edits.edit import TRAMS
from simcore.findings import Findings

_NO_FILES = {"required": "Choose the files, or drop them here."}
_VARIANTS_OFFERED = 30
_ROLES = [("none", "No access"), ("viewer", "Viewers"), ("editor", "Editors")]


class FilesForm(forms.Form):
    files = FilesField(error_messages=_NO_FILES)  # type: ignore[assignment]
    paths = forms.JSONField(required=False)  # of a dropped folder's files, in their order

    def unpacked(self, findings: Findings) -> dict[str, bytes]:
        paths = self.cleaned_data["paths"]
        places = [str(each) for each in paths] if isinstance(paths, list) else []
        return unpack(self.cleaned_data["files"], findings, places)


class UploadForm(FilesForm):
    name = forms.CharField(
        max_length=120, required=False, widget=forms.TextInput({"placeholder": "Winter timetable"})
    )

    def chosen_name(self) -> str:
        name, files = self.cleaned_data["name"], self.cleaned_data["files"]
        from_zip = PurePosixPath(files[0].name).stem[:120] if len(files) == 1 else ""
        return str(name or from_zip or "New scenario")


class DetailsForm(forms.Form):
    name = forms.CharField(max_length=120)
    tags = forms.CharField(required=False, help_text="Parted by commas, like winter, line 4.")

    def clean_tags(self) -> list[str]:
        return tidy_tags(self.cleaned_data["tags"].split(","))


class SharingForm(forms.Form):
    everyone = forms.ChoiceField(label="All users", choices=_ROLES)

    def __init__(self, data: QueryDict | None, scenario: Scenario, user: User) -> None:
        super().__init__(data, initial={"everyone": ROLE_NAMES[scenario.open_to]})
        rights = dict(scenario.shares.values_list("team", "right"))
        self._teams = {f"team-{team.id}": team for team in teams_to_offer(scenario, user)}
        for name, team in self._teams.items():
            role = ROLE_NAMES[rights.get(team.id, 0)]
            self.fields[name] = forms.ChoiceField(label=team.name, choices=_ROLES, initial=role)

    def team_roles(self) -> dict[int, str]:
        return {team.id: self.cleaned_data[name] for name, team in self._teams.items()}


class DraftForm(CountForm):
    name = forms.CharField(
        label="The variant’s name",
        max_length=120,
        required=False,
        help_text="Left empty, it is named after its edits.",
    )
    field_order = ("name",)


class CompareForm(CountForm):
    def __init__(self, data: QueryDict | None, variant: Version, user: User) -> None:
        """Offers a variant's base first, then its own versions, then other scenarios' newest."""
        super().__init__(data)
        scenario, visible = variant.scenario, Scenario.objects.allowing(user, Right.VIEW)
        newer = Version.objects.filter(scenario=OuterRef("scenario"), number__gt=OuterRef("number"))
        is_base = Q(id=scenario.base_id or 0)
        is_newest = ~Exists(newer) & Q(scenario__is_archived=False)
        versions = Version.objects.filter(scenario__in=visible).exclude(status="invalid")
        offered = versions.filter(is_base | Q(scenario=scenario) | is_newest).order_by(
            Case(
                When(is_base, 0),
                When(id=variant.id, then=3),
                When(scenario=scenario, then=1),
                When(scenario__base__scenario=scenario, then=4),  # it would turn the verdict round
                default=2,
            ),
            "scenario__name",
            "-number",
        )
        self.fields["base"] = forms.ModelChoiceField(
            offered.select_related("scenario").defer("findings"), label="Against", empty_label=None
        )
        self.order_fields(["base"])


class VariantsForm(CountForm):
    def __init__(self, data: QueryDict | None, base: Version, user: User) -> None:
        """Offers the scenario's newest variants, and the dispatching policies that it has not."""
        super().__init__(data, prefix="several")
        visible = Scenario.objects.allowing(user, Right.VIEW)
        own = visible.filter(base__scenario=base.scenario, sweep=None, is_archived=False)
        newest = (each.newest for each in own.order_by("-id")[:_VARIANTS_OFFERED])
        named = named_against(base, (each for each in newest if each.status != "invalid"))
        self._offered = {str(each.scenario_id): (name, each) for name, each in named}
        policy = base.generations.values_list("facts__policy", flat=True).last()
        has_trams = TRAMS in choices_of(base).features
        offers = {
            "variants": [(key, name) for key, (name, _) in self._offered.items()],
            "policies": [
                (key, f"Dispatching by {title}")
                for key, title in POLICIES.items()
                if policy and has_trams and key != policy
            ],
        }
        for name, choices in offers.items():
            if choices:
                self.fields[name] = forms.MultipleChoiceField(
                    choices=choices, required=False, widget=forms.CheckboxSelectMultiple
                )
        self.fields["replications"].label = "Simulated days of each"
        self.has_choices = any(offers.values())
        self.order_fields(offers)

    def variants(self) -> list[tuple[str, Version]]:
        return [self._offered[key] for key in self.cleaned_data.get("variants", [])]

    def policies(self) -> list[str]:
        return list(self.cleaned_data.get("policies", []))
