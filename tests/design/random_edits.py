"""Edits of track, stops and lines as a hasty planner would make them. Many cannot work."""

import cmath

from simcore.clock import format_clock
from tests.design.designs import edit


def random_designs(scenario, chance):
    """One of each kind."""
    paths, trips = scenario.network.paths, scenario.day.timetable.trips
    trip, name = chance.choice(trips), f"N{chance.randrange(10**6)}"
    first = chance.randrange(len(trip.stops) - 1)
    last = min(first + chance.randint(1, 3), len(trip.stops) - 1)

    def near(point, metres):
        return point + cmath.rect(chance.uniform(0, metres), chance.uniform(0, 7))

    def on_track(path=None, share=None):
        path, share = path or chance.choice(paths), chance.random() if share is None else share
        position = path.calls[0] + min(share, 1) * path.metres
        return near(complex(*path.line.at(path.on_line(position))), chance.choice([0, 0, 4]))

    path, share = chance.choice(paths), chance.random()
    start = on_track(path, share)
    end = chance.choice([on_track(path, share + 0.3), on_track(), near(start, 500)])
    between = [near((start + end) / 2, 150) for _ in range(chance.choice([0, 0, 1, 2]))]
    how = chance.choice([{}, {"oneway": True}, {"double": True}, {"double": True}])
    own, others = trip.stops[first : last + 1], chance.choice(trips).stops
    anywhere = chance.sample(sorted(scenario.network.stops), 2)
    stops = chance.choice([own, own, (*own, *others[-1:]), trip.stops[::2], anywhere])
    stop, hours = chance.choice(trip.stops), (trip.departures[0], trip.departures[0] + 900)
    moved = near(complex(*scenario.network.stop(stop).point), chance.choice([14, 60]))
    service = dict(zip(("start", "end"), map(format_clock, hours), strict=True))
    edits = [
        edit("add_track", points=[start, *between, end], **how),
        edit("remove_track", at=on_track()),
        edit("single_track", from_stop=own[0], to_stop=own[-1]),
        edit("add_stop", stop=name, at=on_track(), retime=chance.random() < 0.8),
        edit("move_stop", stop=stop, at=moved),
        edit("remove_stop", stop=stop),
        edit("platform", stop=stop, places=3),
        edit("add_light", at=on_track(), cycle=60, green=25),
        edit("add_signal", at=on_track(), length=chance.choice([60, 300])),
        edit("add_line", line=name, stops=stops, minutes=5, **service),
        edit("reroute", line=trip.line, stops=stops),
        edit("remove_line", line=trip.line),
    ]
    return {each["kind"]: each for each in edits}
