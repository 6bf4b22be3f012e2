"""A crossing of two tram lines, whose light is worked by an FMU over a faulty link."""

from importlib.resources import files

from simcore.clock import format_clock
from simcore.cosim.packing import packed
from simcore.examples.sheet import Sheet
from simcore.inputs.files.recognition import DRAWING, FEDERATION, TIMETABLE

_START = 8 * 3600
_LINES = {"Main": ("WE", 120, 0), "Side": ("SN", 150, 25)}  # stops, headway and first departure
_MINUTES, _RUNNING_TIME = 10, 80
_HALTING = "stop,distribution,mean,sd,min,max\n*,lognormal,20,6,8,60\n"


def federation() -> dict[str, bytes]:
    here = files("simcore.examples")
    source = (here / "junction_controller.py").read_bytes()
    return crossing() | {
        FEDERATION: (here / FEDERATION).read_bytes(),
        "junction.fmu": packed("junction_controller", source, {}),
    }


def crossing() -> dict[str, bytes]:
    sheet = Sheet()
    for way in (1, 1j):
        sheet.track(-450 * way, -20 * way)
        sheet.track(-20 * way, 20 * way, kmh=15)
        sheet.track(20 * way, 450 * way)
    for name, point in {"West": -300, "East": 300, "South": -300j, "North": 300j}.items():
        sheet.stop(name[0], point, name)
    sheet.equipment("light", "side", -15j, direction="N", cycle=60, green=45)
    rows = ["trip,line,route,stop,arrival,departure"]
    for line, (stops, headway, first) in _LINES.items():
        for number, start in enumerate(range(first, _MINUTES * 60, headway), 1):
            for stop, seconds in zip(stops, (0, _RUNNING_TIME), strict=True):
                clock = format_clock(_START + start + seconds)
                rows.append(f"{line}{number},{line},{stops},{stop},{clock},{clock}")
    texts = {TIMETABLE: "\n".join(rows) + "\n", "halting.csv": _HALTING}
    return {DRAWING: sheet.dxf(), **{name: text.encode() for name, text in texts.items()}}
