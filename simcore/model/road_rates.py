"""Lays out the inputs, and sorts them and the sections into classes by their highest rate."""

from collections import defaultdict

import numpy as np

from simcore.arrays import Floats
from simcore.model.records import Records, records, records_from
from simcore.model.road_layout import Member, Period, RateClass, Source
from simcore.road_network.demand import MINUTES, shares_by_minute
from simcore.road_network.generation import RoadNetwork

_CLASS_WIDTH = 1.25  # its highest rate over its lowest, at most


def lay_out_sources(network: RoadNetwork, scale: float) -> tuple[Records[Source], Records[Period]]:
    """The sources of traffic: one for each section and type of vehicle."""
    types = {"": 0} | {each.name: number for number, each in enumerate(network.roads.vehicles)}
    rates: dict[tuple[int, int], Floats] = defaultdict(lambda: np.zeros(len(MINUTES)))
    for each in network.roads.demand:
        key = network.turns.numbers[each.from_section], types[each.vehicle]
        rates[key] += scale * each.rate * shares_by_minute(each.period, each.profile)
    sources, periods = [], list[dict[str, float]]()
    for (section, vehicle), by_minute in rates.items():
        if peak := float(by_minute.max()):
            own = {"section": section, "vehicle": vehicle, "peak_rate": peak}
            sources.append(own | {"first_period": len(periods)})
            lasts = np.flatnonzero(np.diff(by_minute, append=-1.0))
            periods += [{"until": MINUTES[n] + 60.0, "share": by_minute[n] / peak} for n in lasts]
    return records_from(Source, sources), records_from(Period, periods)


def lay_out_classes(
    sections: Floats, sources: Floats
) -> tuple[Records[RateClass], Records[Member]]:
    """Takes the highest rate of each. The busiest come first, as they are searched in turn."""
    classes = []
    for rates in (sections, sources):
        steps = np.floor(np.log(rates) / np.log(_CLASS_WIDTH))
        for own in (np.flatnonzero(steps == step) for step in np.unique(steps)):
            classes.append((float(rates[own].max()), own, rates is sources))
    classes.sort(key=lambda each: -each[0] * len(each[1]))
    classes.append((0.0, np.zeros(0, dtype=np.int64), False))
    highest, members, has_sources = zip(*classes, strict=True)
    counts = np.array([len(each) for each in members])
    table = records(
        RateClass,
        len(classes),
        start=np.cumsum(counts * highest) - counts * highest,
        rate=highest,
        first_member=np.cumsum(counts) - counts,
        member_count=counts,
        has_sources=has_sources,
    )
    return table, records(Member, int(counts.sum()), number=np.concatenate(members))
