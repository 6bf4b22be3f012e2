"""The stretches that courses share. Fixes cannot tell two tracks side by side apart."""

import numpy as np
import polars as pl
from scipy.spatial import KDTree

from simcore.observed.positions.courses import STEP, Courses

_NEAR = 60.0  # m, and also what a right angle between two headings counts as
_SAME_WAY = 150.0  # m by which two ways between stops may differ in length


def overlaps_of(courses: Courses) -> pl.DataFrame:
    """A row for each stretch, `low` to `high`, where a `course` passes an `other`'s stops.

    A place on the other is `shift` metres further along on the course.
    """
    rails = courses.rails
    places = rails.points * np.array([1, 1, _NEAR / np.sqrt(2), _NEAR / np.sqrt(2)])
    stops = places[courses.point_at(courses.owners, courses.calls)]
    near = KDTree(stops).sparse_distance_matrix(
        KDTree(places[::2], balanced_tree=False), _NEAR, output_type="ndarray"
    )
    call, point = near["i"], near["j"] * 2
    course = rails.owners[point]
    metres = (point - rails.firsts[course]) * STEP
    passings = pl.DataFrame(
        {"course": course, "other": courses.owners[call], "call": call, "away": near["v"]}
    ).with_columns(metres=metres, shift=metres - courses.calls[call])
    # Along a shared stretch the shift stays the same, and a second pass round a loop has another.
    is_new = (pl.col("shift").diff() > _SAME_WAY).fill_null(False)
    passings = passings.sort("course", "other", "shift").with_columns(stretch=is_new.cum_sum())
    keys = ("course", "other", "stretch")
    return (
        passings.sort("away", maintain_order=True)
        .unique([*keys, "call"], keep="first")
        .group_by(keys)
        .agg(pl.col("shift").median(), low=pl.col("metres").min(), high=pl.col("metres").max())
        .filter(pl.col("high") > pl.col("low"))
        .sort(keys)
        .drop("stretch")
    )
