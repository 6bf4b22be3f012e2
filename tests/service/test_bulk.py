"""Rows that go in with `COPY` come out as they were."""

import math

import numpy as np
import pytest
from django.db import transaction

from railcast.bulk import copy_rows
from railcast.runs.models import Face


@pytest.mark.parametrize(
    "times", [[], [7], [0.1, -2.5e300, math.inf], np.arange(6.0)[::2], np.float32([0.5, 3])]
)
def test_an_array_of_floats_keeps_every_number(service, times):
    """The row is never committed, so it needs no run."""
    with transaction.atomic():
        copy_rows(Face, [(0, 1, "signal", (3.0, 4.0), [0, 1], times, "r")])
        face = Face.objects.get(run=0, point__0=3.0)
        assert (face.point, face.heading, face.times) == ([3, 4], [0, 1], list(times))
        transaction.set_rollback(True)
