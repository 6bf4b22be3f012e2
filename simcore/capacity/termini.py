"""The capacity of termini: the trams an hour that their tracks can turn."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from simcore.arrays import Floats
from simcore.capacity.courses import course_rows, cut_out
from simcore.capacity.probe import Leg, Tram, build_probe
from simcore.capacity.saturating import VEHICLES, throughputs
from simcore.clock import HOUR
from simcore.experiments.options import RunOptions
from simcore.findings import Findings
from simcore.inputs.tables.layovers import Layover as LayoverRule
from simcore.inputs.timetable.trips import Trip
from simcore.model.building import build_model
from simcore.operations.conflicts import find_conflicts
from simcore.operations.day_plan import DayPlan, sketch_day
from simcore.operations.inputs import DayInputs
from simcore.operations.layovers import turn_round
from simcore.operations.movements import Movement, staying
from simcore.operations.stations import Stations
from simcore.operations.termini.allotting import SPEED
from simcore.operations.termini.bookings import TOLERATED
from simcore.operations.termini.room import Layover, Terminus
from simcore.scenario.fleet import rotation_of
from simcore.scenario.scenario import Scenario
from simcore.scenario.stage_inputs import day_inputs, model_inputs

_THROAT = 150.0  # m before the last stop and after the first, for the switches there
_RARE = 0.005  # of all layovers; with fewer, and never two in an hour, a stop is no terminus


@dataclass(frozen=True)
class Turning:
    """A terminus in its peak hour."""

    terminus: Terminus
    peak_hour: int
    layovers: list[Layover]

    @property
    def mean_layover(self) -> float:
        return fmean(map(_seconds, self.layovers))

    @property
    def occupancy(self) -> float:
        standing = sum(_seconds(each) for each in self.layovers if each.stand is not None)
        return min(standing / (HOUR * self.terminus.room), 1.0)

    @property
    def queue(self) -> float:
        """The mean number of vehicles that have no room."""
        return sum(_seconds(each) for each in self.layovers if each.stand is None) / HOUR


class Termini:
    """The day's termini, as if all layovers were spent on the track."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._inputs = scenario, _on_track(day_inputs(scenario.inputs))
        day = scenario.day
        timetable = replace(day.timetable, trips=_in_blocks(scenario))
        own = day.cut_trips, self._inputs, None, scenario.cache, Findings()
        self._day = sketch_day(day.network, timetable, *own)
        self.turnings = [*_turnings(self._day.termini)]
        self.unknown = self._day.unknown_termini
        self._trams: dict[str, list[list[Movement]]] = {
            turning.terminus.name: [*_trams(turning.terminus)] for turning in self.turnings
        }
        movements = [m for trams in self._trams.values() for tram in trams for m in tram]
        self._numbers = {movement: number for number, movement in enumerate(movements)}
        self._model = build_model(self._only(movements), model_inputs(scenario.inputs)).model

    def shortest_layover(self, turning: Turning) -> float:
        stop_map = self._day.network.stop_map
        turns = (turn_round(*each[:2], stop_map, self._inputs) for each in turning.layovers)
        return fmean(turn.minimum_layover for turn in turns)

    def capacities(self, turning: Turning, layover: float, options: RunOptions) -> Floats:
        """Its tracks take the trams in turn, each as many as it has room for."""
        terminus = turning.terminus
        trams = [
            tram
            for tram, room in zip(
                map(self._cut, self._trams[terminus.name]), terminus.tracks.values(), strict=True
            )
            for _ in range(room)
        ]
        time, vehicles = (turning.peak_hour + 0.5) * HOUR, VEHICLES // 2 + terminus.room
        probe = build_probe(self._model, trams, vehicles, time, layover=layover)
        return np.minimum(throughputs(probe, options), _most_with_room(terminus, layover))

    def _cut(self, movements: list[Movement]) -> Tram:
        numbers = [self._numbers[movement] for movement in movements]
        courses = [course_rows(self._model, self._model.movements[n].course) for n in numbers]
        start = courses[0].end - _THROAT
        courses[0] = cut_out(courses[0], (start, courses[0].end), (start, np.inf))
        end = float(courses[-1].calls["position"][0]) + _THROAT
        courses[-1] = cut_out(courses[-1], (-np.inf, end), (-np.inf, end))
        courses[-1].passages["is_tight"][-1] = False
        return tuple(map(Leg, numbers, courses))

    def _only(self, movements: list[Movement]) -> DayPlan:
        network, paths = self._day.network, [*dict.fromkeys(each.path for each in movements)]
        return replace(
            self._day,
            movements=movements,
            usual_movements=[],
            stations=Stations(),
            limits={path: network.limits_on(path) for path in paths},
            conflicts=find_conflicts(network, paths, self._inputs.gap, self._scenario.cache),
        )


def _on_track(inputs: DayInputs) -> DayInputs:
    def staying_on(rule: LayoverRule) -> LayoverRule:
        return replace(rule, is_on_track=True)

    rules = {key: staying_on(rule) for key, rule in inputs.layovers.values.items()}
    return replace(
        inputs,
        use_blocks=True,
        layovers=replace(inputs.layovers, values=rules),
        usual_layover=staying_on(inputs.usual_layover),
        leaves_without_room=True,
        equipment=replace(inputs.equipment, depots=()),
        station_tracks=replace(inputs.station_tracks, lists={}),
        disruptions=(),
    )


def _in_blocks(scenario: Scenario) -> list[Trip]:
    """Trips with no block get those of the fewest vehicles."""
    trips = [*scenario.day.timetable.trips]
    has_blocks = scenario.inputs.settings.operation.use_blocks
    for number, spell in enumerate(rotation_of(scenario.day, scenario.inputs).spells):
        for trip in spell.trips:
            own = trips[trip].block if has_blocks else ""
            trips[trip] = replace(trips[trip], block=own or f" {number}")  # no id starts so
    return trips


def _most_with_room(terminus: Terminus, layover: float) -> float:
    """Saturated trams also lay over on the running lines, where they would bar the through ones."""
    standing = {
        each: layover - (each.stand.way_in.metres - each.stand.arrival + each.stand.lead) / SPEED
        for each in terminus.tracks
    }
    return sum(room * HOUR / max(standing[each], 1.0) for each, room in terminus.tracks.items())


def _seconds(layover: Layover) -> float:
    return layover.following.departure - layover.ended.arrival


def _turnings(termini: list[Terminus]) -> Iterator[Turning]:
    """Left out are stops where trips only run on under another name, and odd turns."""
    count = sum(len(terminus.layovers) for terminus in termini)
    for terminus in termini:
        hours = [int(each.ended.arrival // HOUR) for each in terminus.layovers]
        peak, trams = min(Counter(hours).items(), key=lambda each: (-each[1], each[0]))
        own = [each for each, hour in zip(terminus.layovers, hours, strict=True) if hour == peak]
        turning = Turning(terminus, peak, own)
        runs_on = all(each.stand.is_in_place for each in terminus.tracks)
        if (trams > 1 or len(hours) > _RARE * count) and not (
            runs_on and turning.mean_layover <= TOLERATED
        ):
            yield turning


def _trams(terminus: Terminus) -> Iterator[list[Movement]]:
    for ended, following, stand in terminus.tracks:
        arriving = Movement(ended, 0, stand.ended)
        yield [arriving, *staying(arriving, following, stand.drives, stand.waits)]
