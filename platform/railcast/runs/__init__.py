"""Runs: starting them, working through their replications, and their stored results.

A replication is stored in one transaction under a unique key, and counts in order by the command's
own rule. So results equal those of `railcast run`, whichever worker ran what, and however often.
Workers load the model through the cache of stages, so nothing is pickled. A run fails if a worker's
engine differs from the one that it started with.

Stop visits are packed into one row for each replication and line, because a filter reads all
replications while the planner waits. Motion and aspects are kept for the first replication only.
Road results are packed too, since pages read them only as a whole.

A whole run's KPIs and losses are stored, and filtered ones go through `simcore.kpis`, so one
definition serves the command and the pages. Pages draw on a stored `Generation` and never on the
model, so an upgrade leaves old results whole.
"""
