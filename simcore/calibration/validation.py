"""Compares simulated calls with observed ones, interval by interval and as a whole."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from simcore.arrays import Floats
from simcore.calibration.samples import Days, Sample
from simcore.engine.punctuality import Window, is_on_time
from simcore.inputs.settings.keys import KpiSettings
from simcore.kpis.events import Events, measurable
from simcore.observed.measures import INTERVAL

SIGNIFICANCE = 0.05
ENOUGH = 30  # observations, for an interval or a stop to count in the figures of the whole
CLOSE_SHARE, CLOSE_SECONDS = 0.03, 2.0

_MANY = 1000  # delays of a line; those of one trip say much the same
_PERCENTILES = np.linspace(0, 1, 21)


@dataclass(frozen=True)
class Delays:
    """Shares and seconds, or None where nothing is recorded."""

    on_time: float | None
    mean: float | None
    starts_on_time: float | None
    drift: float | None  # the deviation of what a trip gains from its start to its end
    lines: dict[str, float]  # the punctuality of those with many delays

    @staticmethod
    def of(sample: Sample, window: KpiSettings, simulated: Days | None = None) -> "Delays":
        schedule, at = sample.schedule, measurable(window.at, sample.schedule)
        each = sample.delays(Events.of(schedule, "all"), simulated)
        judged = each if at == "all" else sample.delays(Events.of(schedule, at), simulated)
        starts, ends = each[:, schedule.is_first], each[:, schedule.is_last]
        delay = pl.first().fill_nan(None)
        on_time = is_on_time(delay, Window(window.early, window.late)).mean()

        def figure(delays: Floats, of: pl.Expr) -> float | None:
            value = pl.DataFrame(delays.ravel()).select(of).item()
            return None if value is None else float(value)

        return Delays(
            figure(judged, on_time),
            figure(judged, delay.mean()),
            figure(starts, on_time),
            figure(ends - starts, delay.std()),
            {
                name: figure(own, on_time) or 0.0
                for number, name in enumerate(schedule.line_names)
                if np.isfinite(own := judged[:, schedule.lines == number]).sum() >= _MANY
            },
        )


@dataclass(frozen=True)
class Agreement:
    """`intervals` has each one's count, means, error, test and every fifth percentile."""

    intervals: pl.DataFrame
    figures: dict[str, float | None]
    observed: Delays
    simulated: Delays


def compare_days(
    sample: Sample, days: Days, window: KpiSettings, seen: Delays | None = None
) -> Agreement:
    """`seen` are the sample's own delays, if an earlier comparison has them."""
    observed, simulated = sample.calls, sample.like(days, has_headways=True)
    seen, modelled = seen or Delays.of(sample, window), Delays.of(sample, window, days)
    intervals = _intervals(observed, simulated)
    counted = intervals.filter(pl.col("count") >= ENOUGH)
    off = (pl.col("simulated_mean") - pl.col("observed_mean")).abs()
    is_close = (off <= CLOSE_SECONDS) | (pl.col("error").abs() <= CLOSE_SHARE)
    variation = pl.col("headway").std() / pl.col("headway").mean()
    halts = _side_by_side(observed, simulated, "halting", ["stop"], pl.col("halting").mean())
    headways = _side_by_side(observed, simulated, "headway", ["line", "origin", "stop"], variation)
    figures = counted.select(
        intervals=pl.len(),
        running_time_error=pl.col("error").abs().median(),
        close_share=is_close.mean(),
        passed_share=(pl.col("p_value") >= SIGNIFICANCE).mean(),
    ).row(0, named=True)
    return Agreement(
        intervals,
        figures
        | {
            "halting_time_error": _median_error(halts),
            "regularity_error": _median_error(headways),
            "observed_irregularity": headways.select(pl.mean("figure")).item(),
            "simulated_irregularity": headways.select(pl.mean("figure_right")).item(),
            "observed_punctuality": seen.on_time,
            "simulated_punctuality": modelled.on_time,
            "observed_delay": seen.mean,
            "simulated_delay": modelled.mean,
        },
        seen,
        modelled,
    )


def _intervals(observed: pl.DataFrame, simulated: pl.DataFrame) -> pl.DataFrame:
    from scipy.stats import ks_2samp  # here, since it would cost every process half a second

    seen, modelled = _runs(observed), _runs(simulated)
    # A clock that ticks in whole seconds is no reason to fail the test.
    decimals = 0 if (observed["running"].drop_nulls() % 1 == 0).all() else 3
    rows = []
    for pair in sorted(seen.keys() & modelled.keys()):
        own, other = seen[pair], modelled[pair].round(decimals)
        means = float(own.mean()), float(modelled[pair].mean())
        test = ks_2samp(own, other, method="asymp") if len(own) > 1 else None
        percentiles = (np.quantile(each, _PERCENTILES).round(1).tolist() for each in (own, other))
        error, p_value = means[1] / means[0] - 1, float(test.pvalue) if test else None
        rows.append((*pair, len(own), *means, error, p_value, *percentiles))
    schema = {
        **dict.fromkeys(INTERVAL, pl.String()),
        "count": pl.Int64(),
        **dict.fromkeys(("observed_mean", "simulated_mean", "error", "p_value"), pl.Float64()),
        **dict.fromkeys(("observed", "simulated"), pl.List(pl.Float64)),
    }
    return pl.DataFrame(rows, schema, orient="row")


def _runs(calls: pl.DataFrame) -> dict[tuple[str, ...], Floats]:
    groups = calls.filter(pl.col("running") > 0).select(*INTERVAL, "running").group_by(INTERVAL)
    return {pair: group["running"].to_numpy().round(3) for pair, group in groups}


def _side_by_side(
    observed: pl.DataFrame, simulated: pl.DataFrame, measure: str, by: list[str], figure: pl.Expr
) -> pl.DataFrame:
    seen, modelled = (
        calls.drop_nulls(measure).group_by(by).agg(count=pl.len(), figure=figure)
        for calls in (observed, simulated)
    )
    return seen.filter(pl.col("count") >= ENOUGH, pl.col("figure") > 0).join(modelled, by)


def _median_error(pairs: pl.DataFrame) -> float | None:
    error = pairs.select((pl.col("figure_right") / pl.col("figure") - 1).abs().median()).item()
    return None if error is None else float(error)
