"""Comparisons of two versions, and sweeps of one edit over a range of values.

Several variants are a `Sweep` with names, whose versions are copies of them. So running in turn,
sharing and deleting need nothing more, and a variant that changes later leaves the result whole. A
comparison is judged when it is read, so stored ones follow the present rules.
"""
