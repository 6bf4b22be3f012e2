"""One direction of the tram tunnel in The Hague, with the lengths of thesis §4.4.1."""

from itertools import accumulate

from simcore.clock import format_clock
from simcore.examples.sheet import Sheet
from simcore.inputs.files.recognition import DRAWING, SETTINGS, TIMETABLE
from simcore.routes.stops import PLACE_LENGTH

# The ends of the approach, the track behind the signal, the two halting places, and the way out.
SIGNAL, _, BETWEEN_PLACES, BLOCK_END, EXIT = accumulate((85, 76, 41, 46, 482))
KMH, YELLOW_KMH = 45, 35

_START, _HOURS = 7 * 3600, 2
_CALLS = {"entrance": (0, 0), "stop": (35, 75), "exit": (130, 130)}  # s into a trip
_HALTING = """\
stop,distribution,mean,sd,min,max
*,constant,0,,,
stop,lognormal,40,25,10,240
"""
_ENTRY_DELAYS = """\
probability,distribution,mean,max
1,exponential,60,600
"""
_SETTINGS = """\
[operation]
hold = "first"
double_halting = false
"""


def tunnel(vehicles_per_hour: int = 40) -> dict[str, bytes]:
    """The thesis gives no times. These are assumed, and vary enough for trams to meet."""
    sheet = Sheet()
    sheet.track(-50, EXIT + 10, kmh=KMH)
    sheet.stop("entrance", 0, "Tunnel entrance")
    sheet.stop("stop", BETWEEN_PLACES + PLACE_LENGTH, "Tunnel stop", places=2)
    sheet.stop("exit", EXIT, "Tunnel exit")
    block = {"length": BLOCK_END - SIGNAL, "permissive": BETWEEN_PLACES - SIGNAL}
    sheet.equipment("signal", "LS", SIGNAL, direction="E", yellow_kmh=YELLOW_KMH, **block)
    rows = ["trip,line,route,stop,arrival,departure"]
    for number in range(_HOURS * vehicles_per_hour):
        start = _START + number * 3600 // vehicles_per_hour
        for stop, times in _CALLS.items():
            arrival, departure = (format_clock(start + seconds) for seconds in times)
            rows.append(f"T{number + 1},Tunnel,east,{stop},{arrival},{departure}")
    texts = {
        TIMETABLE: "\n".join(rows) + "\n",
        "halting.csv": _HALTING,
        "entry_delays.csv": _ENTRY_DELAYS,
        SETTINGS: _SETTINGS,
    }
    return {DRAWING: sheet.dxf(), **{name: text.encode() for name, text in texts.items()}}
