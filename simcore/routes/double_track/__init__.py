"""Finds where one drawn line stands for two tracks, and lays both."""
