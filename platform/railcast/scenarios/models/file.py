"""A file of a version, and what it is for."""

from django.contrib.postgres.fields import ArrayField
from django.db import models

from railcast.scenarios.models.content import Content
from railcast.scenarios.models.version import Version
from simcore.inputs.files.recognition import TIMETABLE
from simcore.inputs.gtfs.archive import is_gtfs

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


def purpose_of(role: str) -> str:
    return _PURPOSES.get(role, role)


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
