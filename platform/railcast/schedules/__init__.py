"""Timetable assessments that run on a schedule, and report pass or fail.

An assessment's next time is a column, which the scheduler's tick reads under a lock. So missed and
doubled ticks give one run, which a schedule inside Celery would not ensure. A time that the clocks
skip runs right after the change, and one that comes twice runs once. The allowed hosts are checked
at each redirect too.
"""
