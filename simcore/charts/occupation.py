"""The occupation chart: a row for each track or move of a place, and a bar for each vehicle."""

import textwrap
from collections.abc import Sequence

from simcore.charts.figure import Json, axis, figure, line_colour, text
from simcore.clock import format_clock
from simcore.names import natural_order

_FIRST_VIEW = 5400.0  # s
_ROW = 44  # pixels
_LETTERS = 30  # in a line of a row's name

# A track, a trip, its line, from when and until when, and whether the track is the planned one.
Stay = tuple[str, str, str, float, float, bool]


def occupation_chart(
    stays: Sequence[Stay], lines: Sequence[str], opens_at: float, span: float = _FIRST_VIEW
) -> Json:
    """The first view shows `span` seconds from `opens_at`, or until the last stay has ended."""
    tracks = sorted({stay[0] for stay in stays}, key=natural_order)
    rows = {track: row for row, track in enumerate(tracks)}
    traces = []
    for line in (line for line in lines if any(stay[2] == line for stay in stays)):
        own = [stay for stay in stays if stay[2] == line]
        traces.append(
            {
                "type": "scatter",
                "mode": "lines",
                "name": text(line),
                "x": [time for stay in own for time in (*stay[3:5], None)],
                "y": [row for stay in own for row in (rows[stay[0]], rows[stay[0]], None)],
                "line": {"color": line_colour(line, lines), "width": 16},
                "hoverinfo": "text",
                "hovertext": [label for stay in own for label in (*[_label(stay)] * 2, "")],
            }
        )
    moved = [stay for stay in stays if not stay[5]]
    traces.append(
        {
            "type": "scatter",
            "mode": "markers",
            "name": "Not its planned track",
            "x": [(stay[3] + stay[4]) / 2 for stay in moved],
            "y": [rows[stay[0]] - 0.33 for stay in moved],
            "marker": {"symbol": "triangle-down", "size": 9, "color": "#c2372c"},
            "hoverinfo": "text",
            "hovertext": [_label(stay) for stay in moved],
        }
    )
    end = max((stay[4] for stay in stays), default=opens_at)
    view = [opens_at, min(opens_at + span, end + 60)]
    return figure(
        traces,
        xaxis=axis(type="date", tickformat="%H:%M", range=view),
        yaxis=axis(
            tickvals=list(rows.values()),
            ticktext=["<br>".join(map(text, textwrap.wrap(track, _LETTERS))) for track in tracks],
            range=[len(tracks) - 0.5, -0.6],
            fixedrange=True,
        ),
        dragmode="pan",
        showlegend=True,
        least_width=560,
        height=_ROW * len(tracks) + 110,
    )


def _label(stay: Stay) -> str:
    track, trip, line, start, end, _ = stay
    return (
        f"<b>Trip {text(trip)}</b>, line {text(line)}<br>"
        f"{text(track)}, {format_clock(start)}–{format_clock(end)}"
    )
