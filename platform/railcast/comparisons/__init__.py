"""Comparisons of two versions, and sweeps of one edit over a range of values."""
