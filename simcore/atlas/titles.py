"""Names for stops that tell their platforms apart."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from simcore.experiments.options import OptionError
from simcore.inputs.timetable.spines import headings_of
from simcore.inputs.timetable.trips import Trip
from simcore.names import lines_in_words, natural_order
from simcore.passengers.places import Places
from simcore.scenario.scenario import Scenario


def stop_titles(trips: Iterable[Sequence[str]], name: Callable[[str], str]) -> dict[str, str]:
    """A title for each stop, alphabetically. Namesakes are told apart by the next stop."""
    onward: dict[str, Counter[str]] = defaultdict(Counter)
    for stops, count in Counter(map(tuple, trips)).items():
        for stop, following in pairwise(stops):
            onward[stop][f"towards {name(following)}"] += count
        onward[stops[-1]]["arrivals"] += 0
    titles = {stop: name(stop) for stop in onward}
    for stop in _ambiguous(titles):
        titles[stop] += f" ({onward[stop].most_common(1)[0][0]})"
    for stop in _ambiguous(titles):
        titles[stop] += f" [{stop}]"
    return dict(sorted(titles.items(), key=lambda item: natural_order(item[1].casefold())))


def heading_titles(trips: Iterable[Trip], name: Callable[[str], str]) -> dict[str, str]:
    """A title for each stop that a line heads for, with those lines, alphabetically."""
    patterns, lines = defaultdict(list), defaultdict(list)
    for trip in trips:
        patterns[trip.line].append(trip.stops)
    for line, own in patterns.items():
        for stop in dict.fromkeys(headings_of(own)):
            lines[stop].append(line)
    titles = {stop: f"{name(stop)} ({lines_in_words(own)})" for stop, own in lines.items()}
    return dict(sorted(titles.items(), key=lambda item: natural_order(item[1].casefold())))


def place_choices(places: Places) -> list[tuple[str, str]]:
    """Each whole stop that trams call at, as one of its platforms' ids and its name."""
    served = ([stop for stop in ids if stop in places.platform_of] for ids in places.ids)
    return [(ids[0], name) for ids, name in zip(served, places.names, strict=True) if ids]


def stop_id(scenario: Scenario, given: str) -> str:
    """The id of the stop that a user gave by id or by name. An unknown one is returned as it is."""
    trips = (trip.stops for trip in scenario.day.timetable.trips)
    titles = stop_titles(trips, scenario.stop_name)
    named = [
        stop
        for stop, title in titles.items()
        if given.casefold() in (title.casefold(), scenario.stop_name(stop).casefold())
    ]
    if given in titles or not named:
        return given
    if len(named) > 1:
        listed = ", ".join(f'"{stop}" for {titles[stop]}' for stop in named)
        raise OptionError(f'stop "{given}" has {len(named)} platforms. Give one: {listed}.')
    return named[0]


def _ambiguous(titles: dict[str, str]) -> list[str]:
    uses = Counter(titles.values())
    return [stop for stop, title in titles.items() if uses[title] > 1]
