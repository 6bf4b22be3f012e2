"""Runs of many replications, and what is estimated from them."""
