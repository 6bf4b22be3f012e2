"""One state of a scenario, with the verdict of its check."""

from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse

from railcast.refusals import RefusedError
from railcast.scenarios.models.scenario import Scenario
from simcore.experiments.needs import roads_alone
from simcore.findings import Finding, Findings
from simcore.inputs.files.recognition import SETTINGS
from simcore.inputs.files.text import decode
from simcore.inputs.settings.editing import with_setting
from simcore.inputs.settings.file import read_settings
from simcore.results.finding_groups import GroupedFindings, grouped
from simcore.results.footing import assumptions_among

ASSUME = "operation.assume"


class Version(models.Model):
    """Its files never change. `status` and `findings` are of the last time it was generated."""

    class Status(models.TextChoices):
        CHECKING = "checking"
        READY = "ready"
        INVALID = "invalid"

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True)
    created = models.DateTimeField(auto_now_add=True)
    change = models.TextField()
    status = models.CharField(max_length=10, choices=Status, default=Status.CHECKING)
    findings = models.JSONField(default=list)
    # It was stored before there were typical assumptions, or descends from one that was.
    predates_typical = models.BooleanField(default=False)

    class Meta:
        get_latest_by = "number"
        constraints = (models.UniqueConstraint(fields=["scenario", "number"], name="one_version"),)

    def __str__(self) -> str:
        return f"{self.scenario}, version {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("version", args=[self.scenario_id, self.number])

    @property
    def findings_url(self) -> str:
        """Empty if it has none."""
        return f"{self.get_absolute_url()}#findings" if self.findings else ""

    @property
    def is_calibrated(self) -> bool:
        return bool(self._fact("calibrated"))

    @property
    def calibration(self) -> str:
        """Whether its model is calibrated, in words. Empty until it has been generated."""
        return str(self._fact("calibration") or "")

    @property
    def service(self) -> str:
        """The day, hours and lines that it runs, in words. Empty if there is nothing to say."""
        return str(self._fact("service") or "")

    @property
    def fewest_vehicles(self) -> object:
        """That can run its trips. None until that is known."""
        return self._fact("fewest_vehicles")

    @property
    def is_newest(self) -> bool:
        return not Version.objects.filter(scenario=self.scenario_id, id__gt=self.id).exists()

    @property
    def varies(self) -> object:
        """Whether chance has a part in its model. None until that is known."""
        return self._fact("varies")

    @property
    def is_typical(self) -> bool:
        return bool(self._fact("typical"))

    @property
    def assumptions(self) -> GroupedFindings:
        return grouped(assumptions_among(self.listed_findings()))

    @cached_property
    def is_kept_plain(self) -> bool:
        """Whether it runs without typical assumptions only because it predates them."""
        files = list(self.files.all()) if self.predates_typical else []
        if any("halting.csv" in f.roles for f in files) or not any(f.is_feed for f in files):
            return False
        return not read_settings(self.settings_text(), {}, Findings()).operation.assume

    @property
    def has_roads_alone(self) -> bool:
        return bool(self._fact("road")) and not self._fact("trips")

    @property
    def backdrop(self) -> str:
        """What lies behind its maps. Empty for what was generated before there was any."""
        return self.generations.order_by("id").values_list("backdrop", flat=True).last() or ""

    def require_checked(self) -> None:
        if self.status == Version.Status.CHECKING:
            raise RefusedError(f"{self} is still being checked. Try again in a moment.")

    def require_no_errors(self) -> None:
        """Refuses a version with errors, but not one that is still being checked."""
        if self.status == Version.Status.INVALID:
            raise RefusedError(f"{self} has errors, and cannot run. Its page lists them.")

    def require_trams(self, purpose: str) -> None:
        if self.has_roads_alone:
            raise RefusedError(roads_alone(purpose))

    def listed_findings(self) -> list[Finding]:
        return [Finding(**finding) for finding in self.findings]

    def read_files(self) -> dict[str, bytes]:
        """Its files as they are run and exported, with the setting that keeps an old one plain."""
        files = {file.name: file.content.read() for file in self.files.select_related("content")}
        return files | self.settings_assuming("plain") if self.is_kept_plain else files

    def settings_text(self) -> str:
        file = self.files.filter(role=SETTINGS).first()
        return decode(file.content.read(), Findings()) if file else ""

    def settings_assuming(self, assume: str) -> dict[str, bytes]:
        """Its settings file by name, with `operation.assume` set. Empty if that has errors."""
        file = self.files.filter(role=SETTINGS).first()
        content = with_setting(file.content.read() if file else b"", ASSUME, assume)
        return {file.name if file else SETTINGS: content} if content else {}

    def _fact(self, name: str) -> object:
        return self.generations.values_list(f"facts__{name}", flat=True).last()
