"""Trips, and the timetable as a table. Feeds are read in `gtfs`, and grids in `grids`."""
