"""The output of studies: result files, reports, and the content of the service's result pages.

A result's content is one Jinja template, which a page of the service fills too. So the page and
report.html cannot drift apart, and `simcore` needs no Django. Figures that only one side of a
comparison has get a file of their own, so each row of differences.csv stays a difference.

Every finding's code has an entry in `quality.py`, and a test keeps that complete. Two findings may
touch the same calls, so a group gives their sum only as an upper bound.
"""
