"""Finds a scenario's files, and decides which role each of them plays."""
