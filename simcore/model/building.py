"""Builds the model that the engine runs."""

from simcore.inputs.reading import Inputs
from simcore.inputs.settings import FASTEST_RATIO, SLOWEST_RATIO
from simcore.model.course_plans import CoursePlanner
from simcore.model.courses import lay_out_courses
from simcore.model.gates import lay_out_controls
from simcore.model.layout import Model
from simcore.model.movements import lay_out_movements
from simcore.model.records import as_array
from simcore.model.tight_track import TightTrack
from simcore.model.variates import Variates
from simcore.model.visits import lay_out_visits
from simcore.network.generation import Network
from simcore.network.paths import Path
from simcore.network.stops import PLACE_LENGTH

_COURSES_AT_ONCE = 4  # that one stand-in may add holds for, between two clearings of lapsed ones


def build_model(
    inputs: Inputs, network: Network, *, is_disrupted: bool = True
) -> tuple[Model, list[Path]]:
    """The model, and the path of each of its courses."""
    working, operation = network.working, inputs.settings.operation
    movements = working.movements if is_disrupted else working.usual_movements
    breakdowns = {i.broken: i.end for i in working.incidents if i.broken and is_disrupted}
    broken = {trip for trip, _ in breakdowns}
    planner = CoursePlanner(network, inputs.settings, is_disrupted=is_disrupted)
    courses = {
        each: planner.number(
            each.path, inputs.vehicle_of(each.stint.trip), each.stint.number not in broken
        )
        for each in movements
    }
    plans = planner.plans
    stays = {courses[each.previous] for each in movements if each.starts_in_place and each.previous}
    for number, plan in enumerate(plans):
        stays.update(detour.course for detour in plan.detours if number in stays)
    tight = TightTrack(network, plans, stays)
    tables = lay_out_courses(network, plans, tight)
    crowd = min(tight.room_for(min(plan.vehicle.length for plan in plans)), len(working.duties) + 1)

    variates = Variates()
    movement_table = lay_out_movements(inputs, movements, [*courses.values()], plans, variates)
    visits = lay_out_visits(inputs, breakdowns, variates)
    variate_table, samples = variates.tables()
    model = Model(
        **tables._asdict(),
        controls=lay_out_controls(working, is_disrupted=is_disrupted),
        movements=movement_table,
        visits=visits,
        variates=variate_table,
        samples=samples,
        platform_count=int(as_array(visits)["platform"].max()) + 1,
        trial_holds=_COURSES_AT_ONCE * crowd * tables.most_holds,
        reaction_time=operation.reaction_time,
        gap=operation.gap,
        place_length=PLACE_LENGTH,
        slowest_ratio=SLOWEST_RATIO,
        fastest_ratio=FASTEST_RATIO,
        double_halting=operation.double_halting,
        boarding_time=operation.boarding_time,
        longest_hold=operation.longest_hold,
        longest_extension=operation.longest_extension,
        shortest_red=operation.shortest_red,
    )
    return model, [plan.path for plan in plans]
