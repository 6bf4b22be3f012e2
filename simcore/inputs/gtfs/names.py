"""Tells the files of a feed by their names."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from pathlib import PurePosixPath

READ = (
    *("agency", "routes", "trips", "stop_times", "stops"),
    *("calendar", "calendar_dates", "frequencies", "shapes"),
)
NOT_READ = (
    *("transfers", "feed_info", "fare_attributes", "fare_rules", "pathways", "levels"),
    *("translations", "attributions", "timeframes", "rider_categories", "fare_media"),
    *("fare_products", "fare_leg_rules", "fare_leg_join_rules", "fare_transfer_rules", "areas"),
    *("stop_areas", "networks", "route_networks", "location_groups", "location_group_stops"),
    "booking_rules",
)
_FEWEST_OF_A_PART = 3  # an office's own tables may well be called routes.txt and stops.txt


def feed_folders(names: Iterable[str]) -> list[PurePosixPath]:
    """The folders that hold a feed: with a stop_times.txt, or else enough of its other files."""
    tables = defaultdict(set)
    for path in map(path_of, names):
        if table := table_of(path):
            tables[path.parent].add(table)
    whole = [folder for folder, own in tables.items() if "stop_times" in own]
    return sorted(whole or [f for f, own in tables.items() if len(own) >= _FEWEST_OF_A_PART])


def path_of(name: str) -> PurePosixPath:
    return PurePosixPath(name.replace("\\", "/"))


def table_of(path: PurePosixPath, known: Collection[str] = READ) -> str:
    """Like "stops" for Stops.txt, and empty for a file that is not `known`."""
    stem = path.stem.lower()
    return stem if stem in known and path.suffix.lower() == ".txt" else ""
