"""Keeps built stages and compiled engines between runs. `stages.py` is the way in.

An entry is JSON and raw arrays behind a checksum, and appears by a rename. So it runs no code when
it is loaded, a damaged one is noticed and rebuilt, and no process needs a lock. A stage's findings
are kept with it, so a cached scenario says all that a fresh one does. Nothing with an error is
kept.

Entries hold users' track and timetables, so only their owner can read them. Those used longest ago
go first. If the folder is read-only, a private one among the temporary files takes its place.
"""
