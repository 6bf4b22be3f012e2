"""Runs of many replications, and what is estimated from them.

A run keeps running totals and not replications, so memory does not grow with their number. The rule
for a precision is the sequential one with look-ahead (thesis §6.1).
"""
