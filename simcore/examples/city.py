"""The `city` example: an invented harbour town with seven lines and each type of junction."""

import math
from collections.abc import Iterator

from simcore.clock import format_clock
from simcore.examples.town import HALF_SPACING, Street, Town

_CORNERS = {
    "Market Cross": 0j,  # butterfly union
    "Station Square": 1200 + 0j,  # half union
    "Harbour Gate": -1300 + 0j,  # T
    "College Corner": 1100j,  # quad-diamond
    "Mill Junction": 1200 + 1100j,  # Y
    "West bend": -2500 + 0j,
    "East bend": 2500 + 0j,
    "North bend": 2000j,
    "South bend": -1300j,
    "Dock bend": -1300 - 900j,
    "Park bend": -1100 + 1100j,
    "Hill bend": 1200 + 1800j,
    "River bend": 1200 - 1000j,
    "Westhaven": -4100 + 700j,
    "Airport": 4700 - 800j,
    "Northfield": -500 + 3300j,
    "Southmead": 450 - 2700j,
    "Ferry Terminal": -2300 - 1900j,
    "Hospital": -2300 + 2000j,
    "University": 2400 + 2700j,
    "Stadium": 2300 - 2000j,
}
_STREETS = [
    Street("Westhaven", "West bend", 50, ["Dune Road", "Lighthouse Lane", "Saltings"]),
    Street("West bend", "Harbour Gate", 35, ["Ropewalk", "Fish Market"]),
    Street("Harbour Gate", "Market Cross", 35, ["Customs House", "Theatre", "Town Hall"], 2),
    Street("Market Cross", "Station Square", 35, ["Cathedral", "Library", "Central Station"], 2),
    Street("Station Square", "East bend", 35, ["Gasworks", "Foundry Street"]),
    Street("East bend", "Airport", 50, ["Depot", "Trade Fair", "Cargo Centre"]),
    Street("Northfield", "North bend", 50, ["Orchard Way", "Water Tower"]),
    Street("North bend", "College Corner", 35, ["Allotments", "College"]),
    Street("College Corner", "Market Cross", 35, ["Museum", "Corn Exchange"], 2),
    Street("Market Cross", "South bend", 35, ["Old Bridge", "Tannery", "Baths"]),
    Street("South bend", "Southmead", 50, ["Cemetery", "Meadow Lane"]),
    Street("Harbour Gate", "Dock bend", 35, ["Granary", "Dry Dock"]),
    Street("Dock bend", "Ferry Terminal", 50, ["Shipyard", "Coal Quay"]),
    Street("Hospital", "Park bend", 50, ["Beech Avenue", "Botanic Garden"]),
    Street("Park bend", "College Corner", 35, ["City Park", "Observatory"]),
    Street("College Corner", "Mill Junction", 35, ["Barracks", "Windmill"]),
    Street("University", "Hill bend", 50, ["Science Park", "Hill Top"]),
    Street("Hill bend", "Mill Junction", 35, ["Brewery"]),
    Street("Mill Junction", "Station Square", 35, ["Weavers Row", "Post Office"]),
    Street("Station Square", "River bend", 35, ["Law Courts", "Riverside"]),
    Street("River bend", "Stadium", 50, ["Rowing Club", "Sports Hall"]),
]
_ARMS = {
    "Westhaven": ["Westhaven", "West bend", "Harbour Gate"],
    "Airport": ["Airport", "East bend", "Station Square"],
    "Northfield": ["Northfield", "North bend", "College Corner"],
    "Southmead": ["Southmead", "South bend"],
    "Ferry": ["Ferry Terminal", "Dock bend", "Harbour Gate"],
    "Hospital": ["Hospital", "Park bend", "College Corner", "Mill Junction"],
    "University": ["University", "Hill bend", "Mill Junction", "Station Square"],
    "Stadium": ["Stadium", "River bend", "Station Square"],
}
# Each line: the arms that it joins, the corners between them, and the seconds that its timetable
# allows for braking, halting and starting at a stop. Line 4 has too few.
_LINES = {
    "1": ("Westhaven", ["Market Cross"], "Airport", 42),
    "2": ("Northfield", ["Market Cross"], "Southmead", 41),
    "3": ("Ferry", ["Market Cross"], "Northfield", 42),
    "4": ("Southmead", ["Market Cross"], "University", 34),
    "5": ("Westhaven", [], "Ferry", 40),
    "6": ("Hospital", [], "Stadium", 40),
    "7": ("Ferry", ["Market Cross"], "Stadium", 41),
}
_HEADWAYS = {5.5: 15, 7: 6, 9: 10, 15: 6, 18: 10, 20: 15}  # minutes, from each hour on
_LAST_HOUR = 23
_BUSY_STOPS = ("Central Station", "Town Hall")

_VEHICLES = """\
vehicle_type,length,max_speed_kmh,acceleration,braking
standard,30,70,1.0,1.2
short,21,60,1.1,1.3
"""
_ENTRY_DELAYS = """\
line,probability,distribution,mean,sd,min,max
*,0.25,exponential,60,,0,600
"""
_SETTINGS = """\
[operation]
hold = "all"
speed_ratio = { mean = 0.97, sd = 0.05 }

[kpi]
early = 60
late = 120
"""


def city() -> dict[str, bytes]:
    routes = {
        line: list(dict.fromkeys([*_ARMS[start], *between, *_ARMS[end][::-1]]))
        for line, (start, between, end, _) in _LINES.items()
    }
    town = Town(_CORNERS, _STREETS)
    town.lay(routes.values(), crossed_loops=["Hospital"])
    _add_passing_track(town, "East bend", "Airport")
    _add_crossovers(town, "Station Square", "East bend")
    _add_way_round(town, "Market Cross", "Station Square")
    texts = {
        "timetable.csv": "".join(_timetable(town, routes)),
        "routes.csv": "route,switch,position\n1-1,Depot,right\n",
        "halting.csv": "".join(_halting(town)),
        "vehicles.csv": _VEHICLES,
        "entry_delays.csv": _ENTRY_DELAYS,
        "scenario.toml": _SETTINGS,
    }
    return {"network.dxf": town.sheet.dxf()} | {name: text.encode() for name, text in texts.items()}


def _add_passing_track(town: Town, start: str, end: str) -> None:
    """A facing and a trailing turnout, where line 1 runs past the depot's gate."""
    aside = -4j * town.heading(start, end)
    points = [town.on_track(start, end, along) for along in (600, 650, 850, 900)]
    town.sheet.track(points[0], points[1] + aside, points[2] + aside, points[3], kmh=35)
    town.sheet.switch("Depot", points[0])


def _add_crossovers(town: Town, start: str, end: str) -> None:
    """A scissors crossover, which is of none of the thesis's types."""
    across = 2j * HALF_SPACING * town.heading(start, end)
    near, far = (town.on_track(start, end, along) for along in (640, 665))
    town.sheet.track(near, far + across, kmh=15)
    town.sheet.track(near + across, far, kmh=15)


def _add_way_round(town: Town, start: str, end: str) -> None:
    """Double track round the block north of the Library, which only diverted trips take."""
    heading, radius, depth = town.heading(start, end), 30.0, 220.0
    origin = town.on_track(start, end, 0) + 1j * HALF_SPACING * heading
    leaves, rejoins = 340.0, 840.0
    for left in (-HALF_SPACING, HALF_SPACING):
        up, down, top = leaves - left, rejoins + left, depth + left
        mouth, corner = radius - left, radius + left
        points = [
            *(complex(up - mouth, left), complex(up, radius), complex(up, depth - radius)),
            *(complex(up + corner, top), complex(down - corner, top)),
            *(complex(down, depth - radius), complex(down, radius), complex(down + mouth, left)),
        ]
        bulges = [turn * math.tan(math.pi / 8) for turn in (1, 0, -1, 0, -1, 0, 1)]
        town.sheet.track(*(origin + heading * point for point in points), kmh=35, bulges=bulges)


def _timetable(town: Town, routes: dict[str, list[str]]) -> Iterator[str]:
    yield "trip,line,route,stop,arrival,departure,vehicle_type\n"
    for number, (line, route) in enumerate(routes.items()):
        vehicle = "short" if line in ("5", "6") else "standard"
        for direction, corners in enumerate((route, route[::-1]), start=1):
            calls = town.calls(corners)
            for count, start in enumerate(_departures(number * 2 % 6 + number // 3), start=1):
                time = start - _LINES[line][3]
                for call in calls:
                    time += call.seconds + _LINES[line][3]
                    clock = format_clock(round(time / 15) * 15)
                    name = f"{line}-{direction}"
                    yield f"{name}-{count:03},{line},{name},{call.stop},{clock},{clock},{vehicle}\n"


def _departures(offset: int) -> Iterator[float]:
    minute = min(_HEADWAYS) * 60
    while minute < _LAST_HOUR * 60:
        yield (minute + offset) * 60
        minute += _HEADWAYS[max(hour for hour in _HEADWAYS if hour * 60 <= minute)]


def _halting(town: Town) -> Iterator[str]:
    yield "stop,line,distribution,mean,sd,min,max\n*,*,lognormal,20,7,8,90\n"
    for block in town.sheet.blocks:
        if block.attributes.get("NAME") in _BUSY_STOPS:
            yield f"{block.attributes['ID']},*,gamma,35,15,10,120\n"
