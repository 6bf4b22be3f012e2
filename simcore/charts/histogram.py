"""A distribution of durations, simulated and planned."""

from simcore.charts.figure import GREY, Json, axis, error_bars, figure, numbers
from simcore.charts.labels import LABELS
from simcore.kpis.estimates import Estimates
from simcore.kpis.histograms import Histogram

_IN_MINUTES_FROM = 300  # s


def unit_of(bins: Histogram) -> tuple[str, int]:
    """The unit for a histogram's axis: its name, and its length in seconds."""
    return ("min", 60) if bins.centres[-1] >= _IN_MINUTES_FROM else ("s", 1)


def histogram(
    title: str, bins: Histogram, shares: Estimates, colour: str, name: str = "Simulated"
) -> Json:
    unit, seconds = unit_of(bins)
    centres, share = bins.centres / seconds, LABELS["punctuality"].estimate
    traces: list[Json] = [
        {
            "type": "bar",
            "name": name,
            "x": numbers(centres, 3),
            "y": numbers(shares.mean * 100, 2),
            "width": 0.9 * bins.width / seconds,
            "error_y": error_bars(shares.half_width * 100, 2),
            "marker": {"color": colour},
            "hoverinfo": "text",
            "hovertext": [
                f"About {centre:.3g} {unit}: {share((mean, half_width))}"
                for centre, mean, half_width in zip(
                    centres, shares.mean, shares.half_width, strict=True
                )
            ],
        }
    ]
    if bins.planned is not None:
        planned = bins.planned > 0
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": "Timetable",
                "x": numbers(centres[planned], 3),
                "y": numbers(bins.planned[planned] * 100, 2),
                "marker": {"color": GREY, "symbol": "diamond", "size": 8},
                "hovertemplate": f"%{{x}} {unit}: %{{y:.1f}}% of the timetable<extra></extra>",
            }
        )
    return figure(
        traces,
        xaxis=axis(f"{title} ({unit})", showgrid=False),
        yaxis=axis("Share (%)", rangemode="nonnegative"),
        showlegend=True,
    )
