"""A changed timetable, in the form that it came in. `files.py` is the way in.

All of a feed but the changed cells keeps its bytes. Blank times stay blank if filling them in gives
the new times. Headways stay headways, and departures with other running times get a copy of their
trip. Such trips are named after their starts, and names choose random numbers, so once they move a
new run agrees only within its intervals.

A block keeps its id while it has the same trips and they fit. An added trip is a copy of one with
its line and stops, and a removed one goes with the rows that name it. Transfers between trips stay,
and a warning counts those that can no longer be made.
"""
