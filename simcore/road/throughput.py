"""How fast vehicles leave a section: it rises with their number, levels off, and falls in a jam."""

from simcore.compiling.kernels import kernel
from simcore.model.records import NONE
from simcore.model.road_layout import CAR, RoadVehicle, Section
from simcore.road.state import Mark, Queue


@kernel
def throughput(section: Section, queue: Queue) -> float:
    """The most vehicles a second that can leave. It falls linearly once half full."""
    jam = min(max(2.0 * queue.load / queue.room - 1.0, 0.0), 1.0)
    return section.throughput * (1.0 - section.jam_loss * jam)


@kernel
def may_leave(section: Section, queue: Queue, level: float) -> bool:
    """A quick first test: without trams, no type's rate is above the level if this is false."""
    is_fast_enough = level * section.length < queue.count * section.speed
    return is_fast_enough & (level < throughput(section, queue))


@kernel
def leaving_rate(section: Section, queue: Queue, vehicle: RoadVehicle, count: int) -> float:
    """Vehicles a second that leave, if `count` of this type are moving in the section."""
    each = min(section.speed, vehicle.max_speed) / section.length
    return min(count * each, best_rate(section, queue, vehicle))


@kernel
def best_rate(section: Section, queue: Queue, vehicle: RoadVehicle) -> float:
    return throughput(section, queue) * CAR / max(vehicle.load, CAR)


@kernel
def rate_with_trams(
    section: Section, queue: Queue, vehicle: RoadVehicle, mark: Mark, rate: float
) -> float:
    """Corrects the leaving `rate` for trams that halt or queue in the section."""
    each = min(section.speed, vehicle.max_speed) / section.length
    most = best_rate(section, queue, vehicle)
    if mark.halting_tram != NONE:
        passing = min(rate, most * (section.lanes - 1) / section.lanes)
        if queue.passed >= mark.halting_tram:
            return passing
        if not section.has_stop_line:
            rate = max(min((mark.halting_tram - queue.passed) * each, most), passing)
    # Cars that a tram has caught up with stand at the section's end, so they leave at full rate.
    return most if queue.passed < mark.waiting_tram else rate


@kernel
def traffic_speed(section: Section, queue: Queue, count: int) -> float:
    """The speed of `count` cars: the section's length over the time they need to leave."""
    return min(section.speed, section.length * throughput(section, queue) / count)
