"""Runs: starting them, working through their replications, and their stored results."""
