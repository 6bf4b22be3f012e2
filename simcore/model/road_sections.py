"""Lays out the sections and the car parks, each with its ways out."""

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.inputs.roads import content
from simcore.inputs.settings.keys import RoadSettings
from simcore.model.records import NONE, Records, as_array, concatenated, records
from simcore.model.road_layout import CAR, Section, Way
from simcore.road_network.generation import RoadNetwork

# What is left of a lane's throughput. Buses and parked cars touch only the lane at the kerb.
_PAST_A_BUS_STOP, _PAST_PARKING, _PAST_A_CROSSING, _AT_WORST = 0.9, 0.9, 0.95, 0.5
_BARRIER = 0.25  # vehicles a second that leave a car park, for each 500 spaces or fewer


def lay_out_sections(
    network: RoadNetwork, light_of_turn: Ints, settings: RoadSettings
) -> tuple[Records[Section], Records[Way]]:
    roads, parks = network.roads.sections, network.roads.car_parks
    sections = concatenated(
        Section,
        [
            records(
                Section,
                len(roads),
                room=[int(each.room * CAR + 1e-6) for each in roads],
                throughput=[_throughput(each, settings) for each in roads],
                jam_loss=1.0 - settings.jam_throughput,
                length=[each.length for each in roads],
                speed=[each.speed for each in roads],
                lanes=[each.lanes for each in roads],
            ),
            records(
                Section,
                len(parks),
                room=[each.spaces * CAR for each in parks],
                throughput=[_BARRIER * np.ceil(each.spaces / 500) for each in parks],
                length=[each.stay / 100 for each in parks],  # slower than any type's top speed
                speed=0.01,
                lanes=1,
            ),
        ],
    )
    owners, chances, turns = _choices(network, light_of_turn)
    types, table = len(chances), as_array(sections)
    table["way_count"] = counts = np.bincount(owners, minlength=len(table)) + 1
    table["first_way"] = firsts = np.cumsum(counts) - counts
    ways = records(Way, types * int(counts.sum()), to=NONE, light=NONE, rival=NONE)
    rank = np.arange(len(owners)) - np.searchsorted(owners, owners)
    for vehicle, own in enumerate(chances):
        rows = vehicle * counts.sum() + firsts[owners] + 1 + rank
        as_array(ways)["chance"][rows] = own
        as_array(ways)["joins"][rows] = vehicle * counts.sum() + firsts[turns[:, 0]]
        for name, column in zip(("to", "light", "rival", "other_rival"), turns.T, strict=True):
            as_array(ways)[name][rows] = column
    if settings.choose_again != "always":
        table["has_stop_line"][owners[turns[:, 1] != NONE]] = True
    return sections, ways


def _throughput(section: content.Section, settings: RoadSettings) -> float:
    best = section.throughput or section.lanes * settings.lane_throughput / 3600
    kerb = _PAST_A_BUS_STOP**section.bus_stops * _PAST_PARKING**section.has_parking
    share = (section.lanes - 1 + kerb) / section.lanes * _PAST_A_CROSSING**section.crossings
    return best * max(share, _AT_WORST)


def _choices(network: RoadNetwork, light_of_turn: Ints) -> tuple[Ints, Floats, Ints]:
    """Each way's section, its chance by type, and a row of its target, light and rivals.

    Those who leave a car park go on as the traffic of its section does.
    """
    turns, parks = network.turns, network.roads.car_parks
    columns = np.column_stack([turns.target, light_of_turn, network.rivals])
    hosts = [turns.numbers[park.section] for park in parks]
    parking = (
        np.bincount(hosts, [park.share for park in parks], len(turns.numbers)) if parks else None
    )
    passing = 1.0 if parking is None else 1.0 - parking[turns.source]
    owners, chances, rows = [turns.source], [network.chances * passing], [columns]
    for number, (park, host) in enumerate(zip(parks, hosts, strict=True), len(turns.numbers)):
        own = turns.of_section(host)
        owners += [np.full(len(own), number), np.array([host])]
        chances += [network.chances[:, own], np.full((len(network.chances), 1), park.share)]
        rows += [columns[own], np.array([[number, light_of_turn[own[-1]], NONE, NONE]])]
    owner, chance = np.concatenate(owners), np.hstack(chances)
    order = np.argsort(owner, kind="stable")
    order = order[chance[:, order].any(axis=0)]
    return owner[order], chance[:, order], np.vstack(rows)[order]
