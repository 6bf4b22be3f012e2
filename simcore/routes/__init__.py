"""The second stage: stops on the track, the path of each route, and its speed limits.

A site is the marks and the position that a timetable's stop may mean, a spot is a place on a link,
and a berth is a spot where trams may halt for a stop. A route's stops are matched as a whole, so
each lands on the track of its direction even where the other is nearer.

What a map lacks is inferred from the published trips, never from a variant's. A denser timetable
would otherwise turn single track into double, and so look better.
"""
