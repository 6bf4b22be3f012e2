"""Builds the model that the engine runs."""

from collections.abc import Sequence

from simcore.inputs.reading import Inputs
from simcore.inputs.settings import FASTEST_RATIO, SLOWEST_RATIO
from simcore.model.courses import lay_out_courses
from simcore.model.layout import Model
from simcore.model.trips import lay_out_trips
from simcore.model.variates import Variates
from simcore.network.generation import Network
from simcore.network.paths import Path
from simcore.network.stops import PLACE_LENGTH


def build_model(inputs: Inputs, network: Network, trip_paths: Sequence[Path]) -> Model:
    vehicles = [inputs.vehicle_of(trip) for trip in inputs.timetable.trips]
    courses = list(zip(trip_paths, vehicles, strict=True))
    numbers = {course: number for number, course in enumerate(dict.fromkeys(courses))}
    variates = Variates()
    trips, visits = lay_out_trips(inputs, [numbers[course] for course in courses], variates)
    variate_table, samples = variates.tables()
    operation = inputs.settings.operation
    return Model(
        **lay_out_courses(network, list(numbers), inputs.settings)._asdict(),
        trips=trips,
        visits=visits,
        variates=variate_table,
        samples=samples,
        reaction_time=operation.reaction_time,
        gap=operation.gap,
        place_length=PLACE_LENGTH,
        slowest_ratio=SLOWEST_RATIO,
        fastest_ratio=FASTEST_RATIO,
        double_halting=operation.double_halting,
    )
