"""The entities of GTFS-Realtime messages, as rows like those of a flattened table."""

from collections.abc import Iterator
from typing import Any

import polars as pl
from google.transit.gtfs_realtime_pb2 import FeedMessage, TripDescriptor, TripUpdate

from simcore.observed.positions.columns import UPDATE_COLUMNS

_POSITION = {
    **dict.fromkeys(("vehicle", "trip", "line"), pl.String),
    **dict.fromkeys(("time", "lat", "lon"), pl.Float64),
}
_NUMBERS = {"sequence", "arrival", "departure", "arrival_delay", "departure_delay", "made"}
_UPDATE = {name: pl.Float64 if name in _NUMBERS else pl.String for name in UPDATE_COLUMNS}
_OF_A_TRIP = {number: name for name, number in TripDescriptor.ScheduleRelationship.items()}
_OF_A_CALL = {n: name for name, n in TripUpdate.StopTimeUpdate.ScheduleRelationship.items()}


class Entities:
    """Gathers rows until they are taken."""

    def __init__(self) -> None:
        self._positions: list[tuple[Any, ...]] = []
        self._updates: list[tuple[Any, ...]] = []

    def __len__(self) -> int:
        return len(self._positions) + len(self._updates)

    def add(self, message: FeedMessage) -> None:
        sent = message.header.timestamp
        for entity in message.entity:
            if entity.is_deleted:
                continue
            if entity.HasField("vehicle"):
                report = entity.vehicle
                vehicle, trip, place = report.vehicle, report.trip, report.position
                name = vehicle.id or vehicle.label or trip.trip_id or entity.id
                at = float(report.timestamp or sent) or None, place.latitude, place.longitude
                self._positions.append((name, trip.trip_id, trip.route_id, *at))
            if entity.HasField("trip_update"):
                self._updates += _calls(entity.trip_update, sent)

    def take(self) -> tuple[pl.DataFrame, pl.DataFrame]:
        """Positions, and trip updates."""
        positions, updates, self._positions, self._updates = self._positions, self._updates, [], []
        return _frame(positions, _POSITION), _frame(updates, _UPDATE)


def _frame(rows: list[tuple[Any, ...]], schema: dict[str, Any]) -> pl.DataFrame:
    try:
        return pl.DataFrame(rows, schema, orient="row")
    except pl.exceptions.ComputeError:  # protobuf hands over a text that is no UTF-8 as bytes
        rows = [
            tuple(
                cell.decode(errors="replace") if isinstance(cell, bytes) else cell for cell in row
            )
            for row in rows
        ]
        return pl.DataFrame(rows, schema, orient="row")


def _calls(update: TripUpdate, sent: int) -> Iterator[tuple[Any, ...]]:
    trip, made = update.trip, float(update.timestamp or sent) or None
    named, state = (
        (trip.trip_id, trip.route_id, trip.start_date),
        _OF_A_TRIP[trip.schedule_relationship],
    )
    if not update.stop_time_update:
        yield (*named, None, None, state, None, None, None, None, None, made)
    for call in update.stop_time_update:
        arrival, departure = call.arrival, call.departure
        yield (
            *named,
            call.stop_id,
            call.stop_sequence if call.HasField("stop_sequence") else None,
            state,
            _OF_A_CALL[call.schedule_relationship],
            arrival.time or None,
            departure.time or None,
            arrival.delay if arrival.HasField("delay") else None,
            departure.delay if departure.HasField("delay") else None,
            made,
        )
