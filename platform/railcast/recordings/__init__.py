"""Recordings of GTFS-Realtime feeds, and the assessments that recalibrate on their days.

A message is a row until its day ends, and all that a poll hands on is in the recording's row. So
any worker can take over, and a crash loses one poll. Empty days are counted apart from those that
are kept, so a feed that has died takes no good day along. `schedules` reaches the recalibration
only by its task's name.
"""
