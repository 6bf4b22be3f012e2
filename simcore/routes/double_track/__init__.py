"""Finds where one drawn line stands for two tracks, and lays both.

That follows routing, since only the routed timetable tells whether trips meet on a stretch. Real
geometry then gives the conflicts at its junctions.

A stretch is doubled if its tags say so, if it is mostly assumed, if enough trips are timetabled to
meet on it, or if it is too short to show that and too busy for one track. Its neighbours follow,
unless they have signs of single track: a passing loop, or a timetable that avoids the meetings
which chance would give.
"""
