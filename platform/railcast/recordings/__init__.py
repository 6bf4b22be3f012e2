"""Recordings of GTFS-Realtime feeds, and the assessments that recalibrate on their days."""
