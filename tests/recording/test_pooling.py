"""Days that were read one by one, as one input."""

from polars.testing import assert_frame_equal

from simcore.observed.pooling import pooled
from simcore.observed.reading import read_observations
from tests.service.observing import line, record


def test_days_read_apart_equal_the_same_days_read_together():
    scenario, (header, *rows) = line().load(), record(days=3).splitlines(keepends=True)
    whole = read_observations("all.csv", b"".join([header, *rows]), scenario)
    # The second day comes in two parts, which share a trip.
    cuts = [rows[:120], rows[120:183], rows[180:240], rows[240:]]
    parts = [read_observations("day.csv", b"".join([header, *cut]), scenario) for cut in cuts]
    joined = pooled(parts)
    assert (joined.days, joined.coverage) == (whole.days, whole.coverage)
    assert_frame_equal(*(each.calls.drop("trip").sort("day", "visit") for each in (joined, whole)))
    assert joined.calls["trip"].n_unique() == 120
