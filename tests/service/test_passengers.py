"""Runs with passengers, in the service."""

import numpy as np

from railcast.runs.models import Run
from railcast.runs.passengers import travels_of
from tests.passengers.travelling import HOUR, demand, trams_at, with_places
from tests.service.visitor import number_in


def crowded_town():
    """Line 2 goes on from C, where line 1 ends."""
    plan = trams_at(range(0, HOUR + 1, 600), "ABC")
    plan = with_places(trams_at(range(300, HOUR + 901, 600), "CD", plan, line="2"), 60, 20)
    return demand(plan, ("A", "C", 200, 0, 3000), ("B", "D", 150, 0, 3000), ("D", "A", 5, 0, 60))


def test_the_results_equal_the_commands(planner, tmp_path):
    plan = crowded_town()
    run = planner.run(planner.upload(plan.files()))
    result = plan.run(replications=3, out=tmp_path)
    for name in ("kpis.csv", "stop_visits.csv"):
        assert planner.get(f"{run}downloads/{name}").content == (tmp_path / name).read_bytes()
    assert Run.objects.get(id=number_in(run)).passengers == result.summary["passengers"]
    for travels in travels_of(number_in(run), 3):
        assert list(travels.names[travels.origins]) == ["A", "B", "D"]
        assert (list(travels.started), travels.arrived[-1]) == ([200, 150, 5], 0)
        assert np.all(travels.times[-5:] == 0xFFFF)
