"""One KPI over a range of values, over time, or in several variants."""

import textwrap
from collections.abc import Mapping, Sequence

import numpy as np

from simcore.charts.figure import GREY, Json, axis, error_bars, figure, numbers, text, translucent
from simcore.charts.labels import Label
from simcore.charts.verdicts import VERDICT_COLOURS, Verdict
from simcore.kpis.estimates import Estimate

_COLOUR = "#2f7fc1"


def series(
    title: str,
    points: Sequence[float] | Sequence[str],
    label: Label,
    estimates: Sequence[Estimate | None],
    levels: Mapping[str, Estimate],
) -> Json:
    """`levels` are drawn across, each with its interval: the base, or a threshold."""
    known = [each or (None, None) for each in estimates]
    means, half_widths = np.array(known, dtype=float).reshape(-1, 2).T * label.scale
    x = [text(point) if isinstance(point, str) else point for point in points]
    trace = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": x,
        "y": numbers(means, 3),
        "error_y": error_bars(half_widths, 3),
        "line": {"color": _COLOUR, "width": 2},
        "marker": {"size": 8},
        "hoverinfo": "x+text",
        "hovertext": [label.estimate(each) if each else "" for each in estimates],
        "showlegend": False,
    }
    shapes: list[Json] = []
    for name, (mean, half_width) in levels.items():
        level, reach = mean * label.scale, (half_width or 0.0) * label.scale
        across = {"xref": "paper", "x0": 0, "x1": 1, "layer": "below"}
        band = {"y0": level - reach, "y1": level + reach, "fillcolor": translucent(GREY, 0.2)}
        line = {"y0": level, "y1": level, "line": {"color": GREY, "dash": "dash", "width": 1.5}}
        shapes += [
            across | band | {"type": "rect", "line": {"width": 0}},
            across | line | {"type": "line", "name": text(name), "showlegend": True},
        ]
    is_numeric = not any(isinstance(point, str) for point in points)
    ticks: Json = {"tickvals": x} if is_numeric else {"type": "category"}
    # An axis any shorter would make a negligible change look large.
    least = (label.least_change or label.resolution) * label.scale
    shown = [mean * label.scale + by for mean, _ in levels.values() for by in (-least, least)]
    span: Json = {"autorangeoptions": {"include": shown}} if shown else {}
    return figure(
        [trace],
        xaxis=axis(text(title), showgrid=False, **ticks),
        yaxis=axis(f"{label.title} ({label.unit})" if label.unit else label.title, **span),
        shapes=shapes,
        showlegend=bool(shapes),
    )


def against_base(label: Label, differences: Mapping[str, tuple[Estimate, Verdict]]) -> Json:
    """Each variant's difference from the base, with its paired interval."""
    estimates = [each for each, _ in differences.values()]
    means, half_widths = np.array(estimates, dtype=float).T * label.scale
    places = list(range(len(estimates)))
    colours = [
        VERDICT_COLOURS[said] if said in ("better", "worse") else GREY
        for _, said in differences.values()
    ]
    trace = {
        "type": "scatter",
        "mode": "markers",
        "x": numbers(means, 3),
        "y": places,
        "error_x": error_bars(half_widths, 3) | {"color": GREY, "thickness": 2, "width": 5},
        "marker": {"size": 11, "color": colours},
        "hoverinfo": "text",
        "hovertext": [
            f"<b>{text(name)}</b><br>{' '.join(label.change(each))}"
            for name, (each, _) in differences.items()
        ],
        "showlegend": False,
    }
    names = [
        "<br>".join(map(text, textwrap.wrap(name, 32, max_lines=2, placeholder="…")))
        for name in differences
    ]
    least = (label.least_change or label.resolution) * label.scale
    unit = "points" if label.unit == "%" else label.unit
    base = {"type": "line", "yref": "paper", "x0": 0, "x1": 0, "y0": 0, "y1": 1, "layer": "below"}
    style = {"line": {"color": GREY, "dash": "dash", "width": 1.5}, "showlegend": True}
    return figure(
        [trace],
        xaxis=axis(
            f"{label.title}, against the base{unit and f' ({unit})'}",
            autorangeoptions={"include": [-least, least]},
        ),
        yaxis=axis(tickvals=places, ticktext=names, range=[len(places) - 0.5, -0.5]),
        shapes=[base | style | {"name": "The base"}],
        showlegend=True,
    )
