"""The search for a better timetable. `searching.py` is the way in."""
