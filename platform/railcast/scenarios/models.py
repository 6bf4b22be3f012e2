import hashlib
import zlib
from collections.abc import Iterable
from enum import IntEnum
from functools import cached_property
from typing import ClassVar

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse

from railcast.accounts.models import Team, User
from railcast.refusals import RefusedError
from simcore.experiments.needs import roads_alone
from simcore.findings import Finding, Findings
from simcore.inputs.files.recognition import SETTINGS, TIMETABLE
from simcore.inputs.files.text import decode
from simcore.inputs.gtfs.archive import is_gtfs
from simcore.inputs.settings.editing import with_setting
from simcore.inputs.settings.file import read_settings
from simcore.names import searchable
from simcore.results.finding_groups import GroupedFindings, grouped
from simcore.results.footing import Footing, assumptions_among

ASSUME = "operation.assume"

_MOST_TAGS, _LONGEST_TAG = 20, 40
_PURPOSES = {
    "tracks.csv": "Alternative tracks",
    "layovers.csv": "Layovers",
    "passengers.csv": "Rates of boarding",
    "demand.csv": "Passengers’ journeys",
    "counts.csv": "Counts of passengers",
    "passenger records": "Records of passengers",
    "connections.csv": "Planned connections",
    "platforms.csv": "Halting places",
    "signals.csv": "Signals",
    "lights.csv": "Traffic lights",
    "depots.csv": "Depots",
    "disruptions.csv": "Disruptions",
    "roads.csv": "Roads",
    "road_nodes.csv": "Road nodes",
    "road_demand.csv": "Road demand",
    "turns.csv": "Turns at road junctions",
    "road_vehicles.csv": "Road vehicle types",
    "road_lights.csv": "Road traffic lights",
    "car_parks.csv": "Car parks",
    "road_sensors.csv": "Road sensors",
    "network.dxf": "Track",
    "timetable.csv": "Timetable",
    "routes.csv": "Routes through switches",
    "halting.csv": "Halting times",
    "running.csv": "Running speeds",
    "vehicles.csv": "Vehicle types",
    "entry_delays.csv": "Entry delays",
    "variant_trips.csv": "Trips in place of the timetable’s",
    "stop_map.csv": "Stop names",
    "scenario.toml": "Settings",
    "edits.toml": "What-if edits",
    "calibration.json": "Record of the calibration",
    "federation.toml": "Co-simulation",
}


class Right(IntEnum):
    VIEW = 1
    EDIT = 2  # also to run
    MANAGE = 3  # to share, archive and delete


def purpose_of(role: str) -> str:
    return _PURPOSES.get(role, role)


def tidy_tags(tags: Iterable[str]) -> list[str]:
    tidy = sorted({" ".join(tag.lower().split()) for tag in tags} - {""})
    if len(tidy) > _MOST_TAGS or any(len(tag) > _LONGEST_TAG for tag in tidy):
        raise ValidationError(f"Give at most {_MOST_TAGS} tags, of {_LONGEST_TAG} letters each.")
    return tidy


class ScenarioQuerySet(models.QuerySet["Scenario"]):
    def allowing(self, user: User, right: Right) -> "ScenarioQuerySet":
        """The one place that decides who may do what. Administrators own the example."""
        shares = Share.objects.filter(team__memberships__user=user, right__gte=right)
        allowed = Q(owner=user) | Q(open_to__gte=right) | Q(id__in=shares.values("scenario"))
        return self.filter(allowed | Q(owner=None) if user.is_superuser else allowed)

    def matching(self, words: str = "", tag: str = "") -> "ScenarioQuerySet":
        found = self.filter(tags__contains=[tag]) if tag else self
        if not (sought := searchable(words).split()[:10]):
            return found
        # Not in SQL, where taking accents off needs an extension that a database may lack.
        rows = found.values_list("id", "name", "owner__username", "tags")
        texts = {key: searchable(" ".join([name, by or "", *tags])) for key, name, by, tags in rows}
        return found.filter(id__in=[key for key in texts if all(w in texts[key] for w in sought)])


class Scenario(models.Model):
    name = models.CharField(max_length=120)
    tags = ArrayField(models.CharField(max_length=_LONGEST_TAG), default=list, blank=True)
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True)
    open_to = models.PositiveSmallIntegerField(default=0)  # the `Right` that every user has
    is_archived = models.BooleanField(default=False)
    base = models.ForeignKey(  # of a what-if variant
        "Version", models.SET_NULL, null=True, blank=True, related_name="variants"
    )
    changed = models.DateTimeField(auto_now=True)

    objects = ScenarioQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("scenario", args=[self.id])

    @cached_property
    def newest(self) -> "Version":
        return self.versions.latest()

    def allows(self, user: User, right: Right) -> bool:
        return Scenario.objects.allowing(user, right).filter(id=self.id).exists()


class Share(models.Model):
    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="shares")
    team = models.ForeignKey(Team, models.CASCADE)
    right = models.PositiveSmallIntegerField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=["scenario", "team"], name="one_share"),)

    def __str__(self) -> str:
        return f"{self.scenario} with {self.team}"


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


class Content(models.Model):
    """The bytes of a file, stored once however many versions hold it.

    `packed` goes on in `pieces`, since PostgreSQL takes no statement with a value of 256 MB.
    """

    PIECE: ClassVar = 8 << 20  # bytes

    digest = models.CharField(primary_key=True, max_length=64)
    packed = models.BinaryField()

    # What may hold a content, and the way from there to its scenario.
    HOLDERS: ClassVar = {
        "file": "version__scenario",
        "observedset": "version__scenario",
        "studyfile": "study__version__scenario",
        "cosimulationfile": "cosimulation__version__scenario",
    }

    def __str__(self) -> str:
        return self.digest

    @staticmethod
    def store(data: bytes) -> str:
        """Call it in a transaction: the lock keeps the content from being cleared away."""
        digest = hashlib.sha256(data).hexdigest()
        if not Content.objects.select_for_update(no_key=True).filter(digest=digest).values("pk"):
            packed, step = zlib.compress(data, 1), Content.PIECE
            Content.objects.bulk_create([Content(digest, packed[:step])], ignore_conflicts=True)
            for start in range(step, len(packed), step):
                piece = ContentPiece(
                    content_id=digest, start=start, packed=packed[start : start + step]
                )
                ContentPiece.objects.bulk_create([piece], ignore_conflicts=True)
        return digest

    @staticmethod
    def clear_away(digests: Iterable[str]) -> None:
        """Deletes those that nothing holds any more. Call it in a transaction."""
        locked = Content.objects.filter(digest__in=digests).select_for_update()
        unheld = dict.fromkeys(Content.HOLDERS)
        Content.objects.filter(digest__in=list(locked.values_list("pk", flat=True)), **unheld).only(
            "pk"
        ).delete()

    def read(self) -> bytes:
        unpacker = zlib.decompressobj()
        data = [unpacker.decompress(self.packed)]
        if not unpacker.eof:
            rest = self.pieces.order_by("start").values_list("packed", flat=True)
            data += map(unpacker.decompress, rest)
        if not unpacker.eof:
            raise Content.DoesNotExist(f"{self} was deleted while it was being read.")
        return b"".join(data)


class ContentPiece(models.Model):
    pk = models.CompositePrimaryKey("content_id", "start")
    content = models.ForeignKey(Content, models.CASCADE, db_index=False, related_name="pieces")
    start = models.BigIntegerField()
    packed = models.BinaryField()

    def __str__(self) -> str:
        return f"{self.content_id} from byte {self.start}"


class DrawingPreview(models.Model):
    """The versions that hold the same drawing share it. `picture` is a `Preview`."""

    pk = models.CompositePrimaryKey("content_id", "encoding")
    content = models.ForeignKey(Content, models.CASCADE, db_index=False)
    encoding = models.TextField(blank=True)  # from the settings; it changes the names
    picture = models.JSONField()

    def __str__(self) -> str:
        return f"Preview of {self.content_id}"


class File(models.Model):
    version = models.ForeignKey(Version, models.CASCADE, related_name="files")
    name = models.TextField()
    role = models.CharField(max_length=40, blank=True)  # the usual name of such a file
    other_roles = ArrayField(models.CharField(max_length=40), default=list, blank=True)
    size = models.BigIntegerField()
    content = models.ForeignKey(Content, models.PROTECT)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.name

    @property
    def roles(self) -> list[str]:
        """The roles of the file. A workbook may have several."""
        return [self.role, *self.other_roles] if self.role else []

    @property
    def is_feed(self) -> bool:
        """Whether it is a GTFS feed. A .zip is taken for one unread, since it may be large."""
        is_zip = self.name.lower().endswith(".zip")
        return self.role == TIMETABLE and (is_zip or is_gtfs(self.content.read()))

    @property
    def is_fmu(self) -> bool:
        return self.name.lower().endswith(".fmu")

    @property
    def purpose(self) -> str:
        if self.is_fmu:
            return "Never run: only installed FMUs are"
        return ", ".join(map(purpose_of, self.roles)).capitalize() or "Not used"


class Generation(models.Model):
    """What one engine made of a version. Runs keep theirs, so an upgrade leaves results whole.

    The JSON fields hold the classes of `simcore.atlas`, and are empty where errors kept them so.
    """

    version = models.ForeignKey(Version, models.CASCADE, related_name="generations")
    engine = models.CharField(max_length=60)
    facts = models.JSONField()
    survey = models.JSONField()
    junctions = models.JSONField()
    routes = models.JSONField()
    outline = models.JSONField()
    streets = models.JSONField(default=dict)
    intervals = models.JSONField(default=dict)  # those of `simcore.model.intervals`
    kpi_settings = models.JSONField()
    choices = models.JSONField(default=dict)
    thumbnail = models.TextField(blank=True)
    backdrop = models.TextField(blank=True, db_default="")  # as `simcore.atlas.backdrop` writes it

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["version", "engine"], name="one_generation"),
        )

    def __str__(self) -> str:
        return f"{self.version}, by {self.engine}"

    def footing(self, replications: int, *, varies: bool) -> Footing:
        facts = self.facts
        calibration = facts.get("calibration", "") if facts.get("trips") else ""
        return Footing(
            replications,
            varies,
            is_calibrated=bool(facts.get("calibrated")),
            calibration=calibration,
            is_typical=bool(facts.get("typical")),
            hold_ups=facts.get("hold_ups", ""),
            has_saved_assumptions=bool(facts.get("saved_assumptions")),
            has_assumed_demand=facts.get("passengers", {}).get("demand") == "assumed",
        )


class Trip(models.Model):
    """A planned trip. Results list a line's visits in a row, and this trip's start at `place`."""

    pk = models.CompositePrimaryKey("generation_id", "number")
    generation = models.ForeignKey(Generation, models.CASCADE, db_index=False)
    number = models.IntegerField()
    name = models.TextField()
    line = models.TextField()
    line_number = models.IntegerField()
    place = models.IntegerField()
    weight = models.FloatField()
    stops = ArrayField(models.TextField())
    arrivals = ArrayField(models.FloatField())
    departures = ArrayField(models.FloatField())
    metres = ArrayField(models.FloatField())
    timing_points = ArrayField(models.BooleanField(), default=list)  # by stop; empty in older rows

    def __str__(self) -> str:
        return self.name
