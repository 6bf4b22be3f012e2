"""Calibrations, timetable advice and capacity studies: long jobs that end in a report."""
