"""Decides what a stretch's delay is mainly due to.

The largest cost need not be the cause: a timetable may allow for a curve, and not for a short wait.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from simcore.kpis.causes import HINDRANCES

_LEAST_DELAY = 0.5  # s
_LEAST_SHARE = 0.25  # of the delay, for a cause to be called the main one


@dataclass(frozen=True)
class MainCause:
    """`kind` is a cause of `LegLoss`, or "timetable".

    That of a late start may also be "entry", "turning" or "assumed".
    `seconds` are per trip. Those of halting are beyond the line's usual halt.
    """

    kind: str
    seconds: float
    place: str = ""  # the junction, light or signal that costs the most
    usual_kmh: float = 0.0  # what low limits are measured against


def cause_on_stretch(mean: Mapping[str, float], *, is_logged: bool) -> MainCause | None:
    """The main cause of a leg's delay, from the means of its figures and its `Interval`."""
    long_halt = max(mean["halting"] - mean["usual_halt"], 0.0)
    steady = {
        "timetable": mean["clear"] + min(mean["halting"], mean["usual_halt"]) - mean["planned"],
        "halting": long_halt,
        **{kind: mean[kind] for kind in ("curves", "limits", "hold_ups")},
    }
    overrun, held = sum(steady.values()), sum(mean[kind] for kind in HINDRANCES)
    # Delay that the means do not explain comes from worse days than the mean, or from a cause that
    # has no figure here, such as a breakdown.
    rest = mean["gained"] - max(overrun, 0.0) - held
    unknown = min(mean["taken"] - mean["planned"] - overrun - held, rest)
    blame = {kind: mean[kind] for kind in HINDRANCES}
    blame |= {kind: min(steady[kind], rest) for kind in ("hold_ups", "halting")}
    greatest = max(steady, key=steady.__getitem__)
    blame[greatest] = max(blame.get(greatest, 0.0), 0.0) + max(overrun, 0.0)
    kind = max(blame, key=blame.__getitem__)
    is_outweighed = blame[kind] < unknown or (blame[kind] == unknown and not is_logged)
    if is_outweighed or not _explains(blame[kind], mean["gained"]):
        return None
    usual_kmh = mean["usual_kmh"] if kind == "limits" else 0.0
    return MainCause(kind, steady.get(kind, blame[kind]), usual_kmh=usual_kmh)


def cause_of_late_start(mean: Mapping[str, float], *, is_logged: bool) -> MainCause | None:
    blame = {kind: mean[kind] for kind in HINDRANCES}
    rest, entry_delay = mean["gained"] - sum(blame.values()), mean["entry_delay"]
    if mean["is_typical_start"] < 0.5:
        blame["entry"] = min(rest, entry_delay)
    elif 2 * min(rest, entry_delay) >= mean["gained"]:
        blame["assumed"] = min(rest, entry_delay)
    # With no log, the rest might be a queue.
    if mean["follows_trip"] and is_logged and rest > 2 * entry_delay:
        blame["turning"] = rest - entry_delay
    kind = max(blame, key=blame.__getitem__)
    return MainCause(kind, blame[kind]) if _explains(blame[kind], mean["gained"]) else None


def _explains(seconds: float, delay: float) -> bool:
    return delay >= _LEAST_DELAY and seconds >= _LEAST_SHARE * delay
