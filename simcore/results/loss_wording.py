"""Lost time in a planner's words. They are plain text, which each page escapes."""

from collections.abc import Callable

from simcore.charts.labels import LABELS, duration
from simcore.kpis.lights import LightLoss
from simcore.kpis.losses import LegLoss, LineLoss
from simcore.kpis.main_cause import MainCause

_CAUSES = {
    "light": "traffic lights cost {time} a trip, most of all “{place}”",
    "signal": "signals cost {time} a trip, most of all “{place}”",
    "junction": "waiting for the way ahead costs {time} a trip, most of all at “{place}”",
    "ahead": "queuing behind the vehicle ahead costs {time} a trip",
    "traffic": "road traffic and its lights cost {time} a trip",
    "halting": "the halt takes {time} longer than is usual on the line",
    "curves": "slowing for curves costs {time} a trip",
    "limits": "speed limits below the usual {kmh:.0f}\u00a0km/h cost {time} a trip",
    "hold_ups": "hold-ups of no known cause, like traffic or unmapped lights, cost {time} a trip",
    "timetable": "the timetable allows {time} too little even for a clear run",
    "entry": "vehicles enter service late",
    "assumed": "the late starts that are assumed of every line",
    "turning": "vehicles come late from their trip before, and the layover does not make that up",
}


def cause_in_words(cause: MainCause | None) -> str:
    """The cause as a clause, or "" if there is none."""
    if not cause:
        return ""
    # Minutes are too coarse beside a table in seconds.
    time = f"{max(cause.seconds, 1):.0f}\u00a0s" if cause.seconds < 600 else duration(cause.seconds)
    return _CAUSES[cause.kind].format(time=time, place=cause.place, kmh=cause.usual_kmh)


def cause_sentence(cause: MainCause | None) -> str:
    return f"Main cause: {cause_in_words(cause)}." if cause else ""


def where_in_words(loss: LineLoss | LegLoss, name: Callable[[str], str]) -> str:
    """The place of a loss, to end a sentence like "Line 4 loses the most time"."""
    stop = name(loss.stop).removesuffix(".")  # as in "Main St.", where the full stop follows
    if loss.before is None:
        return f"by starting {duration(loss.gained[0])} late from {stop}"
    return f"between {name(loss.before)} and {stop}"


def loss_sentences(loss: LineLoss, name: Callable[[str], str]) -> str:
    where = where_in_words(loss, name)
    return f"Line {loss.line} loses the most time {where}. {cause_sentence(loss.cause)}".strip()


def lights_sentence(lights: list[LightLoss]) -> str:
    """What all lights cost, and the costliest, which must come first in `lights`."""
    total, worst = sum(light.seconds[0] for light in lights), lights[0]
    if not total:
        return "No traffic light holds a tram."
    seconds, passings = LABELS["delay_mean"].value, sum(light.trams for light in lights)
    return (
        f"Traffic lights cost the trams {duration(total)} in all, or {seconds(total / passings)} "
        f"for each light passed. The costliest is “{worst.name}”, "
        f"with {duration(worst.seconds[0])}, or {seconds(worst.per_tram[0])} a tram."
    )
