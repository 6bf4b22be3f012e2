"""Calibrations, advice, optimisations and capacity studies: long jobs that end in a report.

A study is one task, since its passes depend on each other. One that is cut off starts again, and
leaves nothing behind. A search takes back the trials that no worker has begun, and repeats one that
is overdue. So it never waits for a slot that it holds, and a dead worker costs one trial's time.
"""
