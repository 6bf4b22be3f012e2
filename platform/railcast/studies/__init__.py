"""Calibrations and timetable advice: long jobs that end in a report and a changed scenario."""
