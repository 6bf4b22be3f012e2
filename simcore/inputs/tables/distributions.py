"""Distributions of a duration, as the halting and entry delay tables give them."""

import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

from simcore.clock import DAY
from simcore.inputs.sheets.cells import number, one_of
from simcore.inputs.sheets.table import Row

KINDS = ("constant", "normal", "lognormal", "gamma", "exponential", "uniform", "empirical")
DISTRIBUTION_COLUMNS = ("mean", "sd", "min", "max", "samples")

_seconds = number(0, DAY)
_NO_SAMPLES: tuple[float, ...] = (0.0,)


@dataclass(frozen=True)
class Distribution:
    """`mean` and `sd` are those of the draws before they are clipped to `lowest` and `highest`."""

    kind: str
    mean: float
    sd: float = 0.0
    lowest: float = 0.0
    highest: float = math.inf
    samples: tuple[float, ...] = ()

    def with_mean(self, mean: float) -> "Distribution":
        """This distribution scaled to another mean, so that it keeps its shape."""
        if mean <= 0 or self.mean == 0:
            return Distribution("constant", max(mean, 0.0))
        factor = mean / self.mean
        sd, lowest, highest = (factor * each for each in (self.sd, self.lowest, self.highest))
        samples = tuple(factor * each for each in self.samples)
        return Distribution(self.kind, mean, sd, lowest, highest, samples)


def empirical(samples: Iterable[float]) -> Distribution:
    """The distribution of these samples, rounded to 0.1 s as in a table."""
    rounded = tuple(sorted(round(float(sample), 1) for sample in samples))
    lowest = min(rounded[0], 0.0)
    return Distribution("empirical", statistics.fmean(rounded), lowest=lowest, samples=rounded)


def read_distribution(row: Row, least: float = 0.0) -> Distribution:
    """`least` is the lowest that `min` and the samples may be."""
    kind = row.required("distribution", one_of(KINDS), "")
    lowest = row.optional("min", number(least, DAY), 0.0)
    highest = row.optional("max", _seconds, math.inf)
    if lowest > highest:
        row.reject("distribution.bounds", f"min {lowest:g} is above max {highest:g}. Swap them.")
    if kind == "empirical":
        samples = row.required("samples", partial(_samples, least), _NO_SAMPLES)
        lowest = lowest if row.text("min") else min(samples[0], 0.0)
        return Distribution(kind, statistics.fmean(samples), 0.0, lowest, highest, samples)
    if kind == "uniform" and not row.text("sd") and row.text("min") and row.text("max"):
        sd = (highest - lowest) / math.sqrt(12)
        middle = (lowest + highest) / 2
        if not math.isclose(mean := row.optional("mean", _seconds, middle), middle):
            row.findings.warning(
                "distribution.mean_unused",
                f"a uniform distribution from {lowest:g} to {highest:g} has the mean {middle:g}, "
                f"so the mean {mean:g} is not used. Give sd to use it.",
                row.number,
            )
        return Distribution(kind, middle, sd, lowest, highest)
    mean = (row.required if kind else row.optional)("mean", _seconds, 0.0)
    needs_sd = kind in ("normal", "lognormal", "gamma", "uniform")
    sd = (row.required if needs_sd else row.optional)("sd", _seconds, 0.0)
    if row.valid and kind in ("lognormal", "gamma") and mean == 0 < sd:
        row.reject("distribution.zero_mean", f"a {kind} distribution needs a mean above 0.")
    if row.valid and not lowest <= mean <= highest:
        row.findings.warning(
            "distribution.mean_clipped",
            f"the mean {mean:g} lies outside min and max, so draws pile up at the bound.",
            row.number,
        )
    return Distribution("constant" if needs_sd and sd == 0 else kind, mean, sd, lowest, highest)


def _samples(least: float, text: str) -> tuple[float, ...]:
    try:
        return tuple(sorted(map(number(least, DAY), text.split())))
    except ValueError:
        raise ValueError("is not a list of seconds. Part them by spaces, like 12 18 25") from None
