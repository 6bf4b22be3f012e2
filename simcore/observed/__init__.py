"""Observed stop visits: read, matched to the timetable, and cleaned."""
