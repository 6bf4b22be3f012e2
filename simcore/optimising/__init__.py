"""The search for a better timetable. `searching.py` is the way in.

A cheap model proposes, since it prices a move in under a millisecond. The simulator judges, since
only it knows what trams do to each other. Without demand the aim includes a share of the trip time,
or more running time would always look better.

A group is the trips of one line, direction and period, and a unit is the groups that must move as
one. A move is the units that one step shifts. A candidate is a list of edits that the simulator has
judged, and a choice is one that was checked afresh.

Changes are ordinary edits, so what was judged is what the button makes. The check has the next
seed, since the best of many drafts is partly lucky on the days that chose it.
"""
