"""Checks of one file against another, and of input that is unlikely to be meant."""
