"""Timetable assessments that run on a schedule, and report pass or fail."""
