"""Builds the model that the engine runs."""

import math
from typing import NamedTuple

import numpy as np

from simcore.inputs.settings.keys import FASTEST_RATIO, SLOWEST_RATIO
from simcore.inputs.tables.station_tracks import MOST_ALTERNATIVES
from simcore.model.course_plans import CoursePlanner
from simcore.model.courses import lay_out_courses
from simcore.model.gates import lay_out_controls
from simcore.model.inputs import ModelInputs
from simcore.model.layout import GRAVITY, Model
from simcore.model.movements import lay_out_awaited, lay_out_movements
from simcore.model.parts import parts_of_movements
from simcore.model.passenger_layout import no_connections, no_demand, no_guide
from simcore.model.records import NONE, as_array
from simcore.model.road_plan import RoadPlan, plan_roads
from simcore.model.tight_track import TightTrack
from simcore.model.variates import Variates
from simcore.model.visits import lay_out_visits
from simcore.operations.day_plan import DayPlan
from simcore.operations.movements import Movement
from simcore.operations.stations import StationTrack
from simcore.routes.paths import Path
from simcore.routes.stops import PLACE_LENGTH

_AIR_SPEED = 50 / 3.6  # at which the setting gives the air resistance
COURSES_AT_ONCE = 4  # that one stand-in may add holds for, between two clearings of lapsed ones


class Built(NamedTuple):
    """The model, what the rows of two of its tables stand for, and the roads around it."""

    model: Model
    course_paths: list[Path]
    station_tracks: list[StationTrack]
    roads: RoadPlan | None


def build_model(day: DayPlan, inputs: ModelInputs, *, is_disrupted: bool = True) -> Built:
    operation, dispatch, energy = inputs.operation, inputs.dispatch, inputs.energy
    movements = day.movements if is_disrupted else day.usual_movements
    breakdowns = {i.broken: i.end for i in day.incidents if i.broken and is_disrupted}
    broken = {trip for trip, _ in breakdowns}
    planner = CoursePlanner(day, operation.speed_ratio.mean, is_disrupted=is_disrupted)

    def course_of(movement: Movement, path: Path) -> int:
        stint = movement.stint
        line = stint.trip.line if day.stations.forks else ""
        return planner.number(path, stint.vehicle, line, stint.number not in broken)

    courses = {each: course_of(each, each.path) for each in movements}
    off_track = {m: course_of(m, m.off_track_path) for m in movements if m.off_track_path}
    staying = {each.previous: each for each in movements if each.starts_in_place and each.previous}
    stays, first_sequels, sequels = {courses[each] for each in staying}, {}, list[int]()
    stays.update(off_track[each] for each in staying if each in off_track)
    for ended, following in staying.items():
        if paths := day.stations.sequels.get(ended):
            own = {rank: course_of(following, path) for rank, path in paths.items()}
            first_sequels[ended] = len(sequels)
            sequels += [own.get(rank, NONE) for rank in range(MOST_ALTERNATIVES + 1)]
            stays.update(own.values() if following in staying else ())
    plans = planner.plans
    for number, plan in enumerate(plans):
        if number in stays:
            stays.update(detour.course for detour in plan.detours)
            stays.update(course for fork in plan.forks for course in fork.courses)
    tight = TightTrack(day, plans, stays)
    tables = lay_out_courses(day, inputs, plans, tight)
    shortest = min((plan.vehicle.length for plan in plans), default=PLACE_LENGTH)
    crowd = min(tight.room_for(shortest), len(day.duties) + 1)

    variates = Variates()
    movement_table = lay_out_movements(
        day, inputs, movements, [*courses.values()], off_track, plans, first_sequels, variates
    )
    visits = lay_out_visits(day, inputs, breakdowns, variates)
    variate_table, samples = variates.tables()
    controls, greens = lay_out_controls(day, operation, is_disrupted=is_disrupted)
    model = Model(
        **tables._asdict(),
        controls=controls,
        greens=greens,
        movements=movement_table,
        parts=np.zeros(0, dtype=np.int64),
        sequels=np.array(sequels, dtype=np.int64),
        awaited=lay_out_awaited(day, movements),
        visits=visits,
        variates=variate_table,
        samples=samples,
        guide=no_guide(),
        demand=no_demand(),
        connections=no_connections(),
        platform_count=int(as_array(visits)["platform"].max(initial=0)) + 1,
        trial_holds=COURSES_AT_ONCE * crowd * tables.most_holds,
        reaction_time=operation.reaction_time,
        gap=operation.gap,
        place_length=PLACE_LENGTH,
        slowest_ratio=SLOWEST_RATIO,
        fastest_ratio=FASTEST_RATIO,
        double_halting=operation.double_halting,
        longest_second_halt=math.inf if operation.second_halt is None else operation.second_halt,
        boarding_time=operation.boarding_time,
        longest_hold=operation.longest_hold,
        most_choices=dispatch.most_variants,
        orders_single_track=dispatch.policy == "nested" and dispatch.order != "none",
        orders_junctions=dispatch.order == "junctions",
        inertia=1 + energy.rotating_mass,
        rolling_resistance=GRAVITY * energy.rolling_resistance / 1000,
        air_resistance=GRAVITY * energy.air_resistance / 1000 / _AIR_SPEED**2,
    )
    model = model._replace(parts=parts_of_movements(model))
    tracks = [track for plan in plans for each in plan.forks for track in each.fork.tracks]
    roads = plan_roads(day.roads, day.timetable.trips, plans, inputs) if day.roads else None
    return Built(model, [plan.path for plan in plans], tracks, roads)
