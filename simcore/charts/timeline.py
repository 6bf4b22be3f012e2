"""The message timeline: a row for each link, and a mark for each message."""

from collections.abc import Sequence

import polars as pl

from simcore.charts.figure import GREY, OBSERVED, Json, axis, figure, line_colour, text
from simcore.clock import format_clock

_MOST_PLAIN, _MOST_OF_A_KIND = 3000, 1000  # marks
_ROW = 64  # pixels
_LONGEST_PAYLOAD = 80  # letters
_SYMBOLS = {
    "repetition": "diamond",
    "deletion": "x",
    "insertion": "cross",
    "resequencing": "hourglass",
    "corruption": "star",
    "delay": "triangle-right",
    "masquerade": "square",
    "estimate": "circle-open",
    "time-out": "triangle-up-open",
}


def timeline(messages: pl.DataFrame, changed_at: Sequence[float]) -> Json:
    """Draws rows of messages.csv. Where there are thousands of a kind, only a sample is shown."""
    links = messages["destination"].unique().sort().to_list()
    rows = {link: row for row, link in enumerate(links)}
    stand_in = pl.when(pl.col("source") == "bridge").then("outcome").otherwise(pl.lit(""))
    kinds = messages.with_columns(kind=pl.coalesce("fault", stand_in))
    traces = []
    for kind in ("", *_SYMBOLS):
        own = kinds.filter(kind=kind)
        step = -(-len(own) // (_MOST_OF_A_KIND if kind else _MOST_PLAIN))
        if shown := own.gather_every(step or 1).rows(named=True):
            traces.append(
                {
                    "type": "scatter",
                    "mode": "markers",
                    "name": f"{kind.capitalize() or 'Undisturbed'} ({len(own):,})",
                    "x": [row["sent"] for row in shown],
                    "y": [rows[row["destination"]] - 0.22 * bool(kind) for row in shown],
                    "marker": _marker(kind),
                    "hoverinfo": "text",
                    "hovertext": [_label(row) for row in shown],
                }
            )
    if changed_at:
        traces.append(
            {
                "type": "scatter",
                "mode": "lines",
                "name": "Reconfigured",
                "x": [x for time in changed_at for x in (time, time, None)],
                "y": [-1, len(links), None] * len(changed_at),
                "line": {"color": OBSERVED, "dash": "dash", "width": 2},
                "hoverinfo": "skip",
            }
        )
    return figure(
        traces,
        xaxis=axis("Sent at", type="date", tickformat="%H:%M:%S"),
        yaxis=axis(
            tickvals=list(rows.values()),
            ticktext=[f"to {text(link)}" for link in links],
            range=[len(links) - 0.6, -0.6],
            fixedrange=True,
        ),
        showlegend=True,
        least_width=560,
        height=_ROW * len(links) + 150,
    )


def _marker(kind: str) -> Json:
    if not kind:
        return {"symbol": "line-ns-open", "size": 12, "color": GREY}
    return {"symbol": _SYMBOLS[kind], "size": 10, "color": line_colour(kind, list(_SYMBOLS))}


def _label(row: Json) -> str:
    payload = row["payload"][:_LONGEST_PAYLOAD] + "…" * (len(row["payload"]) > _LONGEST_PAYLOAD)
    took = "" if row["received"] is None else f" after {row['received'] - row['sent']:.3f} s"
    return (
        f"<b>{text(payload)}</b><br>From {text(row['source'])} at {format_clock(row['sent'])}"
        f"<br>{text(row['outcome'].capitalize())}{took}"
    )
