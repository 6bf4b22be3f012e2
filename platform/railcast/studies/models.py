from django.conf import settings
from django.db import models
from django.urls import reverse

from railcast.jobs.models import Job, JobFile
from railcast.observations.models import ObservedSet
from railcast.scenarios.models import Version
from simcore.results.footing import Footing
from simcore.results.trust.verdict import Trust


class Study(Job):
    """A calibration of a version, advice, an optimisation, or a study of its capacity."""

    class Kind(models.TextChoices):
        CALIBRATION = "calibration"
        ADVICE = "advice"
        CAPACITY = "capacity", "Capacity study"
        OPTIMISATION = "optimisation"

    NOUN, FAILURE = "study", "study.failed"
    CLASH = "study.limits_clash"  # the code of a failure that other limits would avoid

    kind = models.CharField(max_length=20, choices=Kind)
    version = models.ForeignKey(Version, models.CASCADE, related_name="studies")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT)
    options = models.JSONField()
    # A calibration's sets: the one to fit, and another to validate on.
    observed = models.ForeignKey(
        ObservedSet, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    validation = models.ForeignKey(
        ObservedSet, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    # More days of the same timetable, which are fitted together with `observed`.
    more_observed = models.ManyToManyField(ObservedSet, blank=True, related_name="+")

    steps = models.PositiveIntegerField()
    steps_done = models.PositiveIntegerField(default=0)
    # Of an optimisation that is under way, in words:
    stage = models.TextField(blank=True, default="")
    best_so_far = models.TextField(blank=True, default="")
    answer = models.TextField(blank=True)
    summary = models.JSONField(default=dict)  # as in the command's summary.json
    report = models.JSONField(default=dict)  # its kind's report, such as an `AdviceReport`
    made = models.ForeignKey(  # the version of the same scenario that it became
        Version, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    held_back = models.TextField(blank=True)  # why a calibration did not become one by itself

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"study {self.id}"

    def get_absolute_url(self) -> str:
        return reverse("study", args=[self.id])

    def get_tab_url(self) -> str:
        tab = "calibrations" if self.kind == Study.Kind.CALIBRATION else self.kind
        return reverse(tab, args=[self.version.scenario_id])

    @property
    def noun(self) -> str:
        return self.get_kind_display().lower()

    @property
    def clash(self) -> str:
        """Why an optimisation’s limits could not be met, if that is why it failed."""
        return next((f.sentence for f in self.listed_findings() if f.code == Study.CLASH), "")

    @property
    def trust(self) -> Trust:
        return Trust.from_dict(self.summary.get("trust"))

    @property
    def varies(self) -> bool:
        """Whether chance had a part in its simulations."""
        return bool(self.summary.get("varies", True))

    @property
    def replications(self) -> int:
        return int(self.summary.get("replications", self.steps))

    @property
    def footing(self) -> Footing | None:
        """What it rests on, unless it is a calibration."""
        generation = self.version.generations.only("facts", "version").last()
        return generation.footing(self.replications, varies=self.varies) if generation else None

    @property
    def fitted_sets(self) -> list[ObservedSet]:
        """The observed sets of a calibration that still exist, the earliest first."""
        more = self.more_observed.defer("excerpt").order_by("id")
        return [*more, *filter(None, [self.observed])]

    @property
    def downloads(self) -> list[str]:
        return list(self.files.filter(is_download=True).values_list("name", flat=True))


class OpenTrial(models.Model):
    """A timetable that an optimisation wants judged. The row goes once its scores are read."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="+")
    engine = models.TextField()
    # JSON as text, which keeps the order of keys and every digit.
    trial = models.TextField()
    scores = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"trial {self.id}"


class StudyFile(JobFile):
    """A result to download, or else a file of the scenario as the study would have it."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="files")
    is_download = models.BooleanField()


def download_name(path: str) -> str:
    """The name of a file that the command writes into a folder of its results."""
    return path.replace("/", "-")
