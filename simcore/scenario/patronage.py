"""The stage of passengers: their journeys, and the strategies by which they make them.

Assumed and fitted journeys rest on the scenario without its edits. Made anew for a variant, they
would follow its trams, and no change could gain or lose a passenger anything.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from simcore.cache.stages import StageCache
from simcore.findings import Findings, quoted
from simcore.inputs.content import Inputs
from simcore.inputs.demand.content import Journeys
from simcore.inputs.files.recognition import EDITS
from simcore.inputs.settings.keys import DOORS_BOARDING_TIME
from simcore.inputs.timetable.trips import Trip
from simcore.model.building import Built
from simcore.model.passenger_layout import Demand
from simcore.operations.day_plan import DayPlan
from simcore.passengers.assuming import assumed_flows
from simcore.passengers.batching import batches_of
from simcore.passengers.checks import check_new_stops, check_ways, scaled_flows, usable_flows
from simcore.passengers.connecting import Walks, plan_connections
from simcore.passengers.exchanging import UsualExchanges, crowded
from simcore.passengers.flows import Flows
from simcore.passengers.guiding import Offer, offer_of
from simcore.passengers.laying_out import carriers_of, periods_by_minute
from simcore.passengers.places import KnownStop, Places
from simcore.passengers.service import Service
from simcore.passengers.spells import Spell, spells_of
from simcore.passengers.spreading import with_times
from simcore.passengers.whole_day import WholeDay
from simcore.routes.network import Network


@dataclass(frozen=True)
class Patronage:
    """The demand, as it holds for a scenario and all its variants."""

    source: str  # "journeys", "counts" or "assumed"
    journeys: Journeys
    stops: dict[str, KnownStop]
    usual: UsualExchanges


def patronage_of(
    inputs: Inputs, network: Network, trips: list[Trip], cache: StageCache, findings: Findings
) -> Patronage:
    """From the network and the trips as they are without edits."""
    stated, counts = inputs.demand.journeys, inputs.demand.counts
    places = _places(inputs, network, trips, stated, {})
    service = Service.of(trips, places.platform_of)
    _, walks = plan_connections(inputs.demand, trips, service, places, Findings())
    offer = _offer(inputs, service, places, walks, [], cache)
    names = {stop: listed.name for stop, listed in inputs.timetable.stops.items()}
    day = WholeDay(inputs.all_trips or trips, names, len(inputs.published) >= len(inputs.all_trips))
    if stated:
        about = findings.about(stated.file)
        journeys = with_times(stated, offer, day.busyness, _hours(inputs), about)
        source = "journeys"
    elif counts:
        from simcore.passengers.fitting import fitted_flows  # late, as it needs much of SciPy

        penalty = inputs.settings.passengers.change_penalty
        fitted = fitted_flows(counts, offer, day, penalty, findings.about(counts.file))
        source, journeys = "counts", fitted.as_journeys(places, counts.file)
    else:
        source, journeys = "assumed", _assumed(inputs, offer, findings)
    flows = usable_flows(journeys, offer, _hours(inputs), Findings())
    return Patronage(source, journeys, places.stops, _usual_exchanges(inputs, trips, offer, flows))


def with_passengers(
    models: list[Built],
    day: DayPlan,
    inputs: Inputs,
    patronage: Patronage | None,
    cache: StageCache,
    findings: Findings,
) -> tuple[list[Built], Places]:
    """`models` are the day's, and perhaps that of the same day without its disruptions."""
    journeys, former = (patronage.journeys, patronage.stops) if patronage else (None, {})
    places = _places(inputs, day.network, day.timetable.trips, journeys, former)
    service = Service.of(day.timetable.trips, places.platform_of)
    connections, walks = plan_connections(
        inputs.demand, day.timetable.trips, service, places, findings
    )
    # Passengers and connections tie all parts of a network together.
    tied = [
        each.model._replace(connections=connections, parts=np.zeros_like(each.model.parts))
        for each in models
    ]
    if patronage:
        spells = spells_of(day, service)
        offer = _offer(inputs, service, places, walks, spells, cache)
        demand = _demand(day, inputs, patronage, offer, spells, findings)
        tied[0] = tied[0]._replace(guide=offer.guide, demand=demand)
        if len(tied) > 1:
            carriers = carriers_of(day.usual_movements, day.timetable.first_visits())
            usual = demand._replace(carriers=carriers, periods=periods_by_minute(offer.guide, []))
            tied[1] = tied[1]._replace(guide=offer.guide, demand=usual)
    return [each._replace(model=model) for each, model in zip(models, tied, strict=True)], places


def _offer(
    inputs: Inputs,
    service: Service,
    places: Places,
    walks: Walks,
    spells: list[Spell],
    cache: StageCache,
) -> Offer:
    settings, is_counted = inputs.settings.passengers, bool(inputs.demand.counts)
    return cache.in_memory(offer_of)(service, places, walks, spells, settings, is_counted)


def _demand(
    day: DayPlan,
    inputs: Inputs,
    patronage: Patronage,
    offer: Offer,
    spells: list[Spell],
    findings: Findings,
) -> Demand:
    about = findings.about(patronage.journeys.file)
    flows = usable_flows(patronage.journeys, offer, _hours(inputs), about)
    flows = scaled_flows(flows, inputs.demand.scalings, offer.places, findings.about(EDITS))
    check_ways(flows, offer, about)
    check_new_stops(flows, offer.places, patronage.stops, findings.about(EDITS))
    _report_capacities(inputs, day.timetable.trips, findings)
    origins, batches, destinations = batches_of(flows, offer.places)
    usual = patronage.usual.at(offer.service) if inputs.halts_hold_passengers else np.zeros(0)
    return Demand(
        *(origins, batches, destinations),
        carriers_of(day.movements, day.timetable.first_visits()),
        periods_by_minute(offer.guide, spells),
        usual.astype(np.float32),
        *_seconds_each(inputs),
    )


def _places(
    inputs: Inputs,
    network: Network,
    trips: list[Trip],
    journeys: Journeys | None,
    former: dict[str, KnownStop],
) -> Places:
    """The stops that trams call at, the `former` ones, and those that the demand names."""
    named, resolve = set(journeys.stops if journeys else ()), network.stop_map.resolve
    served = {stop for stops in {trip.stops for trip in trips} for stop in stops}
    drawn = set(map(resolve, served))
    idle = [s for s, each in network.stops.items() if s not in drawn and named & {s, each.name}]

    def known(stop: str) -> KnownStop:
        own, listed = network.stop(stop), inputs.timetable.stops.get(stop)
        aliases = resolve(stop), *((listed.code, listed.station) if listed else ())
        return KnownStop(own.name, own.point, tuple(filter(None, aliases)))

    return Places.of(served, former | {stop: known(stop) for stop in sorted([*served, *idle])})


def _assumed(inputs: Inputs, offer: Offer, findings: Findings) -> Journeys:
    """Chosen hours or lines get their share of the day's calls."""
    chosen = sum(len(trip.stops) for trip in inputs.published)
    every = sum(len(trip.stops) for trip in inputs.all_trips)
    total = inputs.settings.passengers.assumed_journeys * min(chosen / every, 1.0)
    flows = assumed_flows(offer, total).within(*_hours(inputs))
    flows = replace(flows, counts=flows.counts * total / (flows.counts.sum() or 1.0))
    findings.about(inputs.settings_file).info(
        "assumed.passengers",
        f"the {flows.counts.sum():,.0f} journeys are assumed, not counted. They start where and "
        "when trams leave, and go to busy stops nearby. So loads follow the timetable, and cannot "
        "show where it has too few trams or too many. To state them, give demand.csv or "
        "counts.csv.",
    )
    return flows.as_journeys(offer.places, inputs.settings_file)


def _usual_exchanges(
    inputs: Inputs, trips: list[Trip], offer: Offer, flows: Flows
) -> UsualExchanges:
    _, boarded, alighted = flows.survey(offer)
    sizes, vehicles = [len(trip.stops) for trip in trips], [*map(inputs.vehicle_of, trips)]
    seats, capacity = np.repeat([(v.seated, v.places) for v in vehicles], sizes, axis=0).T
    load = np.cumsum(boarded - alighted) - (boarded - alighted) / 2
    seconds = np.array(_seconds_each(inputs)) @ [boarded, alighted]
    return UsualExchanges(offer.service, crowded(seconds, load, seats, capacity))


def _report_capacities(inputs: Inputs, trips: list[Trip], findings: Findings) -> None:
    for vehicle in dict.fromkeys(map(inputs.vehicle_of, trips)):
        if vehicle.capacity is None or vehicle.seats is None:
            findings.about("vehicles.csv").info(
                "passengers.capacity",
                f"the type {quoted(vehicle.name)} is taken to have {vehicle.places} places, "
                f"{vehicle.seated} of them seats. To state them, give capacity and seats.",
            )


def _seconds_each(inputs: Inputs) -> tuple[float, float]:
    operation, passengers = inputs.settings.operation, inputs.settings.passengers
    is_set = "boarding_time" in operation.model_fields_set
    usual = operation.boarding_time if is_set else DOORS_BOARDING_TIME
    boarding = float(usual if passengers.boarding_time is None else passengers.boarding_time)
    return boarding, boarding * passengers.alighting_share


def _hours(inputs: Inputs) -> tuple[float, float]:
    """In which journeys may start. Those from counts are fitted to the simulated trips."""
    if inputs.demand.counts:
        return -math.inf, math.inf
    wanted = inputs.settings.timetable
    return wanted.start or 0.0, math.inf if wanted.end is None else wanted.end
