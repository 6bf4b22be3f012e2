"""The tables of what varies from day to day: halting, running and entry delays."""

import math
from dataclasses import dataclass

from simcore.inputs.settings.keys import FASTEST_RATIO, SLOWEST_RATIO, SpeedRatio
from simcore.inputs.sheets.cells import number
from simcore.inputs.sheets.table import Columns, Row, Table
from simcore.inputs.tables.distributions import (
    DISTRIBUTION_COLUMNS,
    Distribution,
    read_distribution,
)
from simcore.inputs.tables.rules import PERIOD, Rules, read_rules

HALTING_COLUMNS = Columns(("stop", "distribution"), ("line", *DISTRIBUTION_COLUMNS, PERIOD))
RUNNING_COLUMNS = Columns(
    ("from_stop", "to_stop", "mean"), ("line", "sd", "limit_kmh", PERIOD, "hold_up", "hold_up_sd")
)
ENTRY_DELAY_COLUMNS = Columns(
    ("probability", "distribution"), ("line", *DISTRIBUTION_COLUMNS, "stop", PERIOD)
)

FURTHEST_START = 3600.0  # s; no trip starts earlier than by this


@dataclass(frozen=True)
class EntryDelay:
    """The chance and the size of a late start. A negative delay is an early start."""

    probability: float
    distribution: Distribution


@dataclass(frozen=True)
class Running:
    """An interval's speed ratio, and a limit for where the track's is higher.

    `hold_up` is the mean of the seconds that go to causes which the scenario lacks.
    """

    mean: float
    sd: float
    limit_kmh: float = math.inf
    hold_up: float = 0.0
    hold_up_sd: float = 0.0

    @property
    def hold_ups(self) -> Distribution:
        varies = self.hold_up and self.hold_up_sd
        return Distribution("gamma" if varies else "constant", self.hold_up, self.hold_up_sd)

    @staticmethod
    def usual(setting: SpeedRatio) -> "Running":
        return Running(setting.mean, setting.sd)


DEFAULT_HALTING = Distribution("constant", 20.0)
NO_ENTRY_DELAY = EntryDelay(0.0, Distribution("constant", 0.0))


def read_halting(table: Table) -> Rules[Distribution]:
    return read_rules(table, ("stop", "line", PERIOD), read_distribution)


def read_running(table: Table, setting: SpeedRatio) -> Rules[Running]:
    def read(row: Row) -> Running:
        hold_up = row.optional("hold_up", number(0, 3600), 0.0)
        read_mean = row.optional if row.text("hold_up") else row.required
        return Running(
            mean=read_mean("mean", number(SLOWEST_RATIO, FASTEST_RATIO), setting.mean),
            sd=row.optional("sd", number(0, 1), setting.sd),
            limit_kmh=row.optional("limit_kmh", number(1, 400), math.inf),
            hold_up=hold_up,
            hold_up_sd=row.optional("hold_up_sd", number(0, 3600), 0.0),
        )

    return read_rules(table, ("from_stop", "to_stop", "line", PERIOD), read)


def read_entry_delays(table: Table) -> Rules[EntryDelay]:
    def read(row: Row) -> EntryDelay:
        probability = row.required("probability", number(0, 1), 0.0)
        return EntryDelay(probability, read_distribution(row, -FURTHEST_START))

    return read_rules(table, ("line", "stop", PERIOD), read)
