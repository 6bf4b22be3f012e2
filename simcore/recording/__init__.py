"""Polling a GTFS-Realtime feed into an archive, for the command and the service alike."""
