"""The ranked traffic lights, for light_delays.csv and summary.json."""

from collections.abc import Sequence

import polars as pl

from simcore.kpis.lights import LightLoss

_FIGURES = ("seconds", "per_tram", "held", "kwh")
_TEXTS = ("light", "place", "lines")
_NUMBERS = ("x", "y", "trams", *(f + end for f in _FIGURES for end in ("", "_half_width")))


def light_frame(losses: Sequence[LightLoss]) -> pl.DataFrame:
    rows = [
        (
            *(loss.name, loss.place, "; ".join(loss.lines), *loss.point, loss.trams),
            *(part for figure in _FIGURES for part in getattr(loss, figure) or (None, None)),
        )
        for loss in losses
    ]
    schema = dict.fromkeys(_TEXTS, pl.String()) | dict.fromkeys(_NUMBERS, pl.Float64())
    return pl.DataFrame(rows, schema, orient="row")


def light_summaries(losses: Sequence[LightLoss]) -> list[dict[str, object]]:
    rows = light_frame(losses).with_columns(pl.col(_NUMBERS).round(6)).to_dicts()
    return [row | {"lines": loss.lines} for row, loss in zip(rows, losses, strict=True)]
