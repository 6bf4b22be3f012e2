"""Finds by how many hours the positions' clock differs from the timetable's."""

from typing import NamedTuple

import numpy as np
import polars as pl

from simcore.clock import DAY
from simcore.findings import Findings, ScenarioError
from simcore.observed.clocks import ZONE_STEP
from simcore.observed.positions.options import FITS_BEST, Options
from simcore.observed.trips import ASK_FOR_ZONE

_WESTMOST = -10 * 3600
_SHIFTS = np.arange(_WESTMOST, _WESTMOST + DAY, ZONE_STEP, dtype=float)
_TRIED = 400  # runs a day
_NO_TRIP = 600.0  # s
_CLEAR = 3.0  # standard errors


class _Verdict(NamedTuple):
    shift: float | None  # if one is clearly best
    may_be_none: bool


def with_local_time(
    pieces: pl.DataFrame, options: Options, is_utc: bool, findings: Findings
) -> pl.DataFrame:
    """Corrects each piece's `offset` by the shift at which its day best fits the timetable."""
    hours = np.bincount((pieces["time"] % DAY // 3600).cast(pl.Int64), minlength=24)
    quietest = np.argmin(hours + np.roll(hours, 1) + np.roll(hours, -1)) + 0.5
    pieces = pieces.with_columns(spell=(pl.col("time") - quietest * 3600) // DAY)
    verdicts = {key[0]: _verdict(own, options) for key, own in pieces.group_by("spell")}
    clear = {day: each.shift for day, each in sorted(verdicts.items()) if each.shift is not None}
    if is_utc and clear:
        shifts = {day: clear[min(clear, key=lambda other: abs(other - day))] for day in verdicts}
    else:
        shifts = dict.fromkeys(verdicts, 0.0) | clear
    if is_utc and not clear:
        what = "the times are in UTC, and the timetable does not tell the time zone"
        if not all(each.may_be_none for each in verdicts.values()):
            findings.error("observed.needs_time_zone", f"{what}. {ASK_FOR_ZONE}")
            raise ScenarioError(findings)
        findings.warning(
            "observed.time_zone", f"{what}. They are taken as they read. {ASK_FOR_ZONE}"
        )
    report_shifts(set(shifts.values()), findings)
    moved = pl.col("offset") + pl.col("spell").replace_strict(shifts, return_dtype=pl.Float64)
    return pieces.with_columns(offset=moved).drop("spell")


def report_shifts(shifts: set[float], findings: Findings) -> None:
    for shift in sorted(shifts - {0.0}):
        findings.warning(
            "observed.time_zone",
            f"times are {abs(shift) / 3600:g} h {'behind' if shift > 0 else 'ahead of'} the "
            "timetable all day, and were moved. Check the setting observed.time_zone.",
        )


def shift_by_delays(delays: pl.Series) -> float | None:
    """The hours by which known trips are all off, if they agree on that."""
    misses = np.abs((delays.to_numpy()[:, None] + _SHIFTS + DAY / 2) % DAY - DAY / 2)
    usual = np.median(misses, axis=0)
    return float(_SHIFTS[usual.argmin()]) if usual.min() < _NO_TRIP else None


def _verdict(pieces: pl.DataFrame, options: Options) -> _Verdict:
    ways = options.courses_of(pieces.sort("time", "piece").gather_every(len(pieces) // _TRIED + 1))
    named = options.by_name(ways).filter(pl.col("leg").n_unique().over("piece") == 1)
    if len(named) and (shift := shift_by_delays(named["delay"])) is not None:
        return _Verdict(shift, shift == 0)
    ways = ways.filter(FITS_BEST)
    if ways.is_empty():
        return _Verdict(None, True)
    ways = ways.with_columns(piece=pl.col("piece").rank("dense") - 1)
    tried = ways.join(pl.DataFrame({"moved": _SHIFTS}).with_row_index("trial"), how="cross")
    edges = options.near_in_time(tried.with_columns(pl.col("offset") + pl.col("moved")))
    misses = np.full((ways["piece"].n_unique(), len(_SHIFTS)), _NO_TRIP)
    places = edges["piece"].to_numpy(), edges["trial"].to_numpy()
    np.minimum.at(misses, places, edges["delay"].abs().to_numpy())
    best = int(misses.sum(axis=0).argmin())
    worse = misses - misses[:, [best]]
    is_beaten = worse.sum(axis=0) > _CLEAR * np.sqrt(len(worse)) * worse.std(axis=0) + _NO_TRIP
    is_clear = is_beaten.sum() == len(_SHIFTS) - 1
    return _Verdict(float(_SHIFTS[best]) if is_clear else None, not is_beaten[_SHIFTS == 0][0])
