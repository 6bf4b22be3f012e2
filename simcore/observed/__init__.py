"""Observed stop visits: read, matched to the timetable, and cleaned.

An arrival and a departure on rows of their own, or two halts close together, make one visit. Where
a trip calls twice at a stop, a record goes to the call whose scheduled time or delay fits. A day
that is off by a multiple of half an hour is moved. A time with an offset from UTC counts from noon
less 12 hours, as in GTFS.

A visit with no record may well have been made, so it counts in no figure. A trip with no recorded
departures is judged by its arrivals, and to reach its first stop early counts as on time.
"""
