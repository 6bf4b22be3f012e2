"""Writes tables in the form that is read back."""

import csv
import io
import math
from collections.abc import Collection, Iterable, Sequence

from simcore.inputs.tables.distributions import Distribution
from simcore.inputs.tables.equipment import LIGHT_COLUMNS, Light, compass_point
from simcore.inputs.tables.rules import ALL, PERIOD, Rules
from simcore.inputs.tables.variation import EntryDelay, Running
from simcore.names import as_cell, natural_order

_DISTRIBUTION = ("distribution", "mean", "sd", "min", "max", "samples")


def halting_csv(halting: Rules[Distribution]) -> bytes:
    rows = ([*key, *_cells(each)] for key, each in halting.values.items())
    return _by_key([*halting.columns, *_DISTRIBUTION], rows)


def entry_delays_csv(delays: Rules[EntryDelay]) -> bytes:
    rows = (
        [*key, each.probability, *_cells(each.distribution)] for key, each in delays.values.items()
    )
    return _by_key([*delays.columns, "probability", *_DISTRIBUTION], rows)


def running_csv(running: Rules[Running], hold_ups_alone: Collection[object] = ()) -> bytes:
    """The rows with the keys `hold_ups_alone` leave their speed ratio to the settings."""
    header = ["from_stop", "to_stop", "line", "mean", "sd", "limit_kmh"]
    if any(
        key[-1] != ALL or each.hold_up or key in hold_ups_alone
        for key, each in running.values.items()
    ):
        header += [PERIOD, "hold_up", "hold_up_sd"]
    rows = []
    for key, each in running.values.items():
        ratio = ("", "") if key in hold_ups_alone else map(_written, (each.mean, each.sd))
        hold_up = map(_written, (each.hold_up, each.hold_up_sd))
        rows.append([*key[:-1], *ratio, _written(each.limit_kmh), key[-1], *hold_up][: len(header)])
    return _by_key(header, rows)


def platforms_csv(places: Rules[int]) -> bytes:
    rows = ([*key, count] for key, count in places.values.items())
    return _by_key([*places.columns, "places"], rows)


def lights_csv(lights: Iterable[Light]) -> bytes:
    rows = (
        [
            *(light.name, *light.point, _written(light.cycle), _written(light.green)),
            compass_point(light.heading) if light.heading else "",
            *(_written(light.offset), "yes" if light.has_priority else "no"),
            *(_written(light.longest_extension), _written(light.shortest_red)),
            " ".join(f"{period}={_written(green)}" for period, green in light.green_by_period),
        ]
        for light in lights
    )
    return as_csv(LIGHT_COLUMNS.known, rows)


def as_csv(
    header: Sequence[str], rows: Iterable[Iterable[object]], *, is_for_people: bool = True
) -> bytes:
    """A file for people may be opened in a spreadsheet, so no name in it is left a formula."""
    text = io.StringIO()
    cell = as_cell if is_for_people else str
    csv.writer(text, lineterminator="\n").writerows(
        [header, *([cell(str(c)) for c in row] for row in rows)]
    )
    return text.getvalue().encode()


def _by_key(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    return as_csv(header, sorted(rows, key=lambda row: [natural_order(str(c)) for c in row[:3]]))


def _written(number: float | None) -> str:
    return f"{number:.6g}" if number is not None and math.isfinite(number) else ""


def _cells(each: Distribution) -> list[object]:
    """The mean and the spread of an empirical distribution are there for the reader."""
    spread = (
        math.dist(each.samples, [each.mean] * len(each.samples)) / max(len(each.samples), 1) ** 0.5
    )
    numbers = (each.mean, spread or each.sd, each.lowest, each.highest)
    return [each.kind, *map(_written, numbers), " ".join(f"{sample:g}" for sample in each.samples)]
