"""Running times and layovers that a timetable can keep.

Running times come from runs with no holding, and are rounded as the timetable's own are. A planned
wait at a stop stays, and no run gets less than its time flat out, but for that rounding. A layover
is the shortest one plus the arrival delay that the chosen share of trips stays within. A trip whose
vehicle is then not ready takes another that waits at its terminus, or one more.
"""
