"""Finds the columns of positions and of trip updates, under their usual and flattened names."""

from collections.abc import Mapping, Sequence
from itertools import chain, product
from typing import TypeAlias

from simcore.inputs.settings.keys import ObservedColumns
from simcore.inputs.sheets.table import Columns

Places: TypeAlias = Mapping[str, Sequence[int]]  # the first that has a value counts

_SENT = ("feed_timestamp", "header_timestamp", "feed_header_timestamp", "message_timestamp")
_TRIP = {
    "trip": ("trip", "trip_id", "trip_id_scheduled", "trip_id_performed"),
    "line": ("line", "route_id", "line_id", "route_short_name", "route"),
}
_POSITIONS = {
    "vehicle": ("vehicle", "vehicle_id", "vehicle_label", "vehicle_number", "vehicle_ref", "vid"),
    "time": (
        *("time", "vehicle_timestamp", "timestamp", "event_timestamp", "location_timestamp"),
        *("datetime", "report_time", "recorded_at", "recorded_at_time", "gps_time", *_SENT),
    ),
    "date": ("date", "report_date", "service_date", "replication", "day"),
    "lat": ("lat", "latitude"),
    "lon": ("lon", "longitude", "lng", "long"),
    "x": ("x", "easting"),
    "y": ("y", "northing"),
    **_TRIP,
}
_UPDATES = {
    **_TRIP,
    "date": ("start_date",),
    "stop": ("stop_id",),
    "sequence": ("stop_sequence",),
    "trip_status": ("trip_schedule_relationship",),
    "status": ("stop_time_update_schedule_relationship", "schedule_relationship"),
    "arrival": ("arrival_time",),
    "departure": ("departure_time",),
    "arrival_delay": ("arrival_delay",),
    "departure_delay": ("departure_delay",),
    "made": ("timestamp", *_SENT),
}
_ENTITY = {"vehicle": ["entity_id", "id"]}  # in a table of another kind, an id is the row's
_EVENTS = {"arrival", "departure", "arrival_delay", "departure_delay"}
# What a flattened message may have before a field's own name.
_IN_A_POSITION = (("", "entity_"), ("", "vehicle_"), ("", "position_", "trip_", "gps_"))
_IN_AN_UPDATE = (("", "entity_"), ("", "trip_update_"), ("", "trip_", "stop_time_update_"))

UPDATE_COLUMNS = tuple(_UPDATES)


class Layout:
    """The names that are looked for. Those in the settings come before the usual ones."""

    def __init__(self, mapping: ObservedColumns) -> None:
        updates, positions = (
            _spelt_out(_UPDATES, _IN_AN_UPDATE),
            _spelt_out(_POSITIONS, _IN_A_POSITION),
        )
        self.own = {key: name for key in _POSITIONS if (name := getattr(mapping, key))}
        self.columns = Columns(
            (), (*chain(*updates.values(), *positions.values()), *self.own.values())
        )
        self._updates, self._positions, self._own, self._entity = (
            {key: list(dict.fromkeys(map(self.columns.name_of, own))) for key, own in names.items()}
            for names in (updates, positions, {k: [v] for k, v in self.own.items()}, _ENTITY)
        )

    def of_positions(self, header: Sequence[str]) -> Places:
        names = [self.columns.name_of(name) for name in header]
        places = _places(self._positions, names) | _places(self._own, names)
        if "vehicle" not in places and any("position" in name for name in names):
            places |= _places(self._entity, names)
        return places

    def of_updates(self, header: Sequence[str]) -> Places:
        """The columns of trip updates in this header, or none if a needed one is missing."""
        places = _places(self._updates, [self.columns.name_of(name) for name in header])
        needs = ({"trip"}, {"made"}, {"stop", "sequence"}, _EVENTS)
        return places if all(each & places.keys() for each in needs) else {}


def _places(wanted: Mapping[str, Sequence[str]], names: list[str]) -> dict[str, list[int]]:
    found = {key: [names.index(n) for n in own if n in names] for key, own in wanted.items()}
    return {key: places for key, places in found.items() if places}


def has_coordinates(places: Places) -> bool:
    return places.keys() >= {"lat", "lon"} or places.keys() >= {"x", "y"}


def _spelt_out(
    names: Mapping[str, Sequence[str]], before: Sequence[Sequence[str]]
) -> dict[str, list[str]]:
    prefixes = ["".join(parts) for parts in product(*before)]
    return {key: [p + name for name in own for p in prefixes] for key, own in names.items()}
