"""A changed timetable, in the form that it came in. `files.py` is the way in."""
