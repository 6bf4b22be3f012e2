"""Matches a timetable's stops to those of the drawing."""
