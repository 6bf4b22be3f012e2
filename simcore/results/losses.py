"""Where a run loses time: the totals over its days, and their rows for the CSV files."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import polars as pl

from simcore.kpis.calculator import KpiCalculator
from simcore.kpis.causes import Causes, Place
from simcore.kpis.energy import EnergySplit, EnergyUse, energy_split
from simcore.kpis.estimates import estimate, kpi_frame
from simcore.kpis.lights import LightLoss, LightLosses
from simcore.kpis.losses import (
    JunctionLoss,
    JunctionLosses,
    LegLoss,
    LegLosses,
    LineLoss,
    LineLosses,
)
from simcore.kpis.operation import Operation
from simcore.kpis.scope import Scope

_LEG_FIGURES = ("gained", "taken", "halting", "ahead", "junction", "traffic")
_FURTHER_FIGURES, _FROM_THE_MODEL = ("light", "signal"), ("curves", "limits", "hold_ups")


@dataclass(frozen=True)
class Losses:
    of_lines: list[LineLoss]
    of_legs: list[LegLoss]
    at_junctions: list[JunctionLoss]  # signals, lights and disruptions too
    at_lights: list[LightLoss] = field(default_factory=list)
    energy: EnergySplit | None = None


def totals_of(
    days: Iterable[Operation], scope: Scope, causes: Causes, threads: int
) -> tuple[pl.DataFrame, Losses]:
    """The KPIs and the losses in one pass, since reading the days is as slow as computing."""
    calculator, lines, legs = (
        KpiCalculator(scope),
        LineLosses(scope, causes),
        LegLosses(scope, causes),
    )
    junctions, lights = JunctionLosses(scope, len(causes.places)), LightLosses(scope, causes)

    def noted() -> Iterator[Operation]:
        for day in days:
            lines.note_places(day)
            legs.note_places(day)
            yield day

    kpis, of_lines, of_legs, at_junctions, at_lights, kwh = estimate(
        noted(),
        calculator,
        lines,
        legs,
        junctions,
        lights,
        EnergyUse(scope, causes),
        threads=threads,
    )
    losses = Losses(
        lines.ranked(of_lines, causes),
        legs.listed(of_legs, causes),
        junctions.ranked(at_junctions),
        lights.ranked(at_lights),
        energy_split(kwh),
    )
    return kpi_frame(calculator.rows, kpis), losses


def leg_frame(legs: Sequence[LegLoss], junctions: Sequence[Place]) -> pl.DataFrame:
    rows = [
        (
            *(leg.before, leg.stop, leg.trips, leg.planned),
            *(part for figure in _LEG_FIGURES for part in getattr(leg, figure)),
            None if leg.main_junction is None else junctions[leg.main_junction].name,
            *(part for figure in _FURTHER_FIGURES for part in getattr(leg, figure)),
            *(getattr(leg, figure)[0] for figure in _FROM_THE_MODEL),
            leg.cause and leg.cause.kind,
        )
        for leg in legs
    ]
    columns = ["from_stop", "to_stop", "trips", "planned", *_paired(_LEG_FIGURES), "main_junction"]
    columns += [*_paired(_FURTHER_FIGURES), *_FROM_THE_MODEL, "main_cause"]
    return pl.DataFrame(rows, columns, orient="row", infer_schema_length=None)


def junction_frame(losses: Sequence[JunctionLoss], junctions: Sequence[Place]) -> pl.DataFrame:
    places = (junctions[loss.junction] for loss in losses)
    rows = [
        (place.name, place.type, *place.point, *loss.seconds, *loss.held)
        for place, loss in zip(places, losses, strict=True)
    ]
    columns = ["junction", "type", "x", "y", *_paired(["seconds", "held"])]
    return pl.DataFrame(rows, columns, orient="row", infer_schema_length=None)


def _paired(figures: Sequence[str]) -> list[str]:
    return [name for figure in figures for name in (figure, f"{figure}_half_width")]
