"""Turns what the engine metered into each trip's kilometres, hours, energy and cost."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats
from simcore.engine.simulation import Simulation
from simcore.kpis.efforts import Effort
from simcore.kpis.schedule import Schedule
from simcore.kpis.vehicle_days import VehicleDays
from simcore.model.records import as_array, records
from simcore.scenario.scenario import Scenario

_JOULES_PER_KWH = 3.6e6


class Metered(NamedTuple):
    """`Work` records by visit and by movement, and when each movement began and ended."""

    work: NDArray[Any]
    leads: NDArray[Any]
    started: Floats
    ended: Floats

    @staticmethod
    def of(day: Simulation) -> "Metered":
        times = (day.movements[name].copy() for name in ("started_at", "time"))
        return Metered(day.work, day.leads, *times)


class Accounts:
    def __init__(self, scenario: Scenario, schedule: Schedule) -> None:
        inputs, self.schedule, self._days = scenario.inputs, schedule, VehicleDays.of(scenario)
        self._energy, self._prices = inputs.settings.energy, inputs.settings.cost
        types = {name: number for number, name in enumerate(inputs.vehicle_types)}
        self._types = np.array(
            [types.get(trip.vehicle_type, 0) for trip in scenario.day.timetable.trips], int
        )
        figures = np.array([(each.mass, each.places) for each in inputs.vehicle_types.values()])
        self._empty, places = figures[self._types].T
        load = self._energy.load * places * self._energy.passenger_kg
        self._assumed: Floats = (self._empty + load)[schedule.trips]

    def efforts(
        self, metered: Metered, arrivals: Floats, loads: NDArray[Any] | None
    ) -> NDArray[Any]:
        """An `Effort` record for each trip."""
        days, leads, work = self._days, metered.leads, metered.work
        masses = self._masses(arrivals, loads)
        counts = ~days.is_from_source
        lead_masses = np.where(
            days.is_lead_empty, self._empty[days.trips], masses[days.first_visits]
        )
        empty = leads["metres"] * (counts & days.is_lead_empty)
        unseen = self._undriven(self._of_movements(empty * ~days.is_to_depot))
        in_service = self._of_visits(work["metres"])
        # A way that is only estimated takes as much work for each kilogram and metre as its trip.
        share = unseen / np.maximum(in_service, 1.0) * self._empty / self._mean(masses)
        driving, recovered = self._kwh(
            *(
                self._of_visits(work[name] * masses) * (1 + share)
                + self._of_movements(leads[name] * lead_masses * counts)
                for name in ("traction", "braking")
            )
        )
        metres = in_service + self._of_movements(leads["metres"] * counts) + unseen
        seconds = self._of_movements(self._seconds(metered, arrivals))
        auxiliaries = self._energy.auxiliaries_kw * seconds / 3600
        efforts = records(
            Effort,
            len(metres),
            metres=metres,
            empty_metres=self._of_movements(empty) + unseen,
            seconds=seconds,
            driving=driving,
            auxiliaries=auxiliaries,
            recovered=recovered,
            cost=self._cost(metres, seconds, driving + auxiliaries - recovered),
            taken_from=days.taken_from,
            taken_until=days.taken_until,
            vehicle_type=self._types,
        )
        return as_array(efforts)

    def kwh_of(
        self, hindrances: NDArray[Any], arrivals: Floats, loads: NDArray[Any] | None
    ) -> Floats:
        """The energy that each hindrance adds, as roughly as it is stored.

        A layover takes up lost time, and the auxiliaries run either way. So they count only on a
        vehicle's last trip before a pause, for as long as that ends late.
        """
        schedule, days, visits = self.schedule, self._days, hindrances["visit"]
        masses = self._masses(arrivals, loads)[visits]
        drawn, recovered = self._kwh(*(hindrances[n] * masses for n in ("traction", "braking")))
        trips, seconds = schedule.trips[visits], hindrances["seconds"]
        lost = np.bincount(trips, seconds, len(self._empty))
        late = np.nan_to_num((arrivals - schedule.arrivals)[schedule.last_visits])
        is_last = self._of_movements(days.following < 0) > 0
        longer = is_last * np.clip(late / np.maximum(lost, 1e-9), 0.0, 1.0)
        auxiliaries = self._energy.auxiliaries_kw * seconds * longer[trips] / 3600
        return np.asarray((drawn - recovered + auxiliaries).astype(np.float16), float)

    def _masses(self, arrivals: Floats, loads: NDArray[Any] | None) -> Floats:
        """On the way to each visit, and at a trip's first on leaving it."""
        if loads is None:
            return self._assumed
        schedule, on_board = self.schedule, loads["load"]
        if (is_missed := np.isnan(arrivals)).any():
            made = np.where(is_missed & ~schedule.is_first, 0, np.arange(len(arrivals)))
            on_board = on_board[np.maximum.accumulate(made)]
        on_board = np.where(schedule.is_first, on_board, np.roll(on_board, 1))
        return np.asarray(self._empty[schedule.trips] + on_board * self._energy.passenger_kg)

    def _undriven(self, driven: Floats) -> Floats:
        """The estimated way to each trip, where its vehicle got there off the track."""
        days = self._days
        return np.where(driven < days.metres_apart / 2, days.metres_there - driven, 0.0)

    def _seconds(self, metered: Metered, arrivals: Floats) -> Floats:
        """By movement: until the vehicle's next one starts, and never less than it drives.

        Driving beyond the map is left out, as it is of the kilometres and the energy.
        """
        days, (_, _, started, ended) = self._days, metered
        started = np.where(days.is_from_source, arrivals[days.first_visits], started)
        # A vehicle that was sent off the track leaves out the empty runs before its next trip.
        following = days.following
        while (is_skipped := (following >= 0) & np.isnan(started[following])).any():
            following = np.where(is_skipped, days.following[following], following)
        until = np.fmax(ended, np.append(started, np.nan)[following] - days.seconds_beyond)
        return np.asarray(np.nan_to_num(until - started))

    def _kwh(self, traction: Floats, braking: Floats) -> tuple[Floats, Floats]:
        """What the drive draws and gives back, for so many joules at the wheels."""
        energy = self._energy
        drawn, recovered = traction / energy.efficiency, braking * energy.recovery
        return drawn / _JOULES_PER_KWH, recovered / _JOULES_PER_KWH

    def _cost(self, metres: Floats, seconds: Floats, kwh: Floats) -> Floats:
        amounts = {
            "per_km": metres / 1000,
            "per_hour": seconds / 3600,
            "per_vehicle": self._days.vehicle_share,
            "per_kwh": kwh,
        }
        parts = [price * amounts[name] for name, price in self._prices.prices().items()]
        return np.asarray(np.sum(parts, axis=0)) if parts else np.full(len(metres), np.nan)

    def _mean(self, by_visit: Floats) -> Floats:
        schedule = self.schedule
        return self._of_visits(by_visit) / (schedule.last_visits - schedule.first_visits + 1)

    def _of_visits(self, values: Floats) -> Floats:
        return np.asarray(np.add.reduceat(values, self.schedule.first_visits, dtype=float))

    def _of_movements(self, values: NDArray[Any]) -> Floats:
        return np.bincount(self._days.trips, values, len(self._empty)).astype(float)
