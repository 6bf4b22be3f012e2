"""The classic timetable: a grid of stops by trips."""
