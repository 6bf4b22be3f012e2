"""A reader for each of a scenario's optional tables."""
