import polars as pl
from pytest import approx
from scipy.special import ndtr

from simcore.calibration.run_statistics import Runs


def test_equal_runs_share_their_rank_within_an_interval_and_not_across_two():
    calls = pl.DataFrame(
        {
            "before": [*"AAAABB"],
            "stop": [*"BBBBCC"],
            "trip": [3, 5, 8, 9, 3, 5],
            "line": "1",
            "time": 0.0,
            "running": [60.0, 50.0, 60.0, 40.0, 70.0, 60.0],
        }
    )
    runs = Runs.of(calls, [("A", "B"), ("X", "Y"), ("B", "C")], ["1"])
    assert runs.trips.tolist() == [3, 1, 0, 2, 1, 0]
    assert ndtr(runs.scores()) == approx([0.5 / 4, 1.5 / 4, 3 / 4, 3 / 4, 0.5 / 2, 1.5 / 2])
