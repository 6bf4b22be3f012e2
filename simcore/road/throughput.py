"""How fast vehicles leave a section: it rises with their number, levels off, and falls in a jam."""

from simcore.engine.compiling import kernel
from simcore.model.records import NONE
from simcore.model.road_layout import CAR, RoadVehicle, Section
from simcore.road.state import Queue


@kernel
def throughput(section: Section, queue: Queue) -> float:
    """The most that it lets through. That falls evenly once it is half full."""
    jam = min(max(2.0 * queue.load / section.room - 1.0, 0.0), 1.0)
    return section.throughput * (1.0 - section.jam_loss * jam)


@kernel
def leaving_rate(section: Section, queue: Queue, vehicle: RoadVehicle, second: int) -> float:
    """If all its vehicles were of this type."""
    each = min(section.speed, vehicle.max_speed) / section.length
    most = throughput(section, queue) * CAR / max(vehicle.load, CAR)
    rate = min(queue.count * each, most)
    if queue.marked_in != second:
        return rate
    if queue.halting_tram != NONE:
        passing = min(rate, most * (section.lanes - 1) / section.lanes)
        if queue.passed >= queue.halting_tram:
            return passing
        rate = max(min((queue.halting_tram - queue.passed) * each, most), passing)
    # Those that a tram has caught up with are not on their way: they stand at the section's end.
    return most if queue.passed < queue.waiting_tram else rate


@kernel
def traffic_speed(section: Section, queue: Queue, count: int) -> float:
    """Of so many cars: the section's length over the time that it takes them."""
    return min(section.speed, section.length * throughput(section, queue) / count)
