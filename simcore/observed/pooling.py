"""Several files of observations as one. Each is read by itself, so memory holds one at a time."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import astuple, replace

import polars as pl

from simcore.findings import Finding, counted
from simcore.names import natural_order
from simcore.observed.positions.tracking import Tracking
from simcore.observed.reading import Observations


def pooled(parts: Sequence[Observations]) -> Observations:
    """Merges one scenario's observations. Parts of one date become one day, with no repeats."""
    if len(parts) == 1:
        return parts[0]
    days = sorted({day for part in parts for day in part.days}, key=natural_order)
    frames, trips = [], 0
    for part in parts:
        places = {own: days.index(day) for own, day in enumerate(part.days)}
        day = pl.col("day").replace_strict(places, return_dtype=part.calls["day"].dtype)
        frames.append(part.calls.with_columns(day, pl.col("trip") + trips))
        trips += part.calls.select(pl.col("trip").max()).item() + 1
    is_new = pl.col("visit").is_null() | pl.struct("day", "visit").is_first_distinct()
    calls = pl.concat(frames, how="vertical_relaxed").filter(is_new)
    counts = [astuple(part.tracking) for part in parts if part.tracking]
    return replace(
        parts[-1],
        file=f"{parts[0].file} to {parts[-1].file}",
        days=days,
        calls=calls.sort("day", maintain_order=True),
        rows=sum(part.rows for part in parts),
        cleaning=dict(sum((Counter(part.cleaning) for part in parts), Counter())),
        remarks=_one_of_each_kind([remark for part in parts for remark in part.remarks]),
        tracking=Tracking(*map(sum, zip(*counts, strict=True))) if counts else None,
    )


def _one_of_each_kind(remarks: Sequence[Finding]) -> tuple[Finding, ...]:
    """Keeps only the last file's finding of each kind, and says how many more files have it."""
    files = Counter(kind for kind, _ in {((r.severity, r.code), r.file) for r in remarks})
    last = {(remark.severity, remark.code): remark for remark in remarks}
    return tuple(
        replace(remark, message=f"{remark.message} The like is in {counted(more, 'more file')}.")
        if (more := files[kind] - 1)
        else remark
        for kind, remark in last.items()
    )
