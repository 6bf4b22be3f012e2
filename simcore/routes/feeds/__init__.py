"""Routes a feed, whose stops are positions and whose trips the track may not carry.

A calling is the trips that go alike, and a fit is the parts of them that the track can carry. Each
is fitted by dynamic programming, with a price in metres of detour on all evidence, on skipping a
stop and on breaking the trip. One misplaced stop would otherwise send a route on a tour of the
city. No way may be much longer than the timetable allows.

Shapes, tags, route relations and the driving side only choose between ways. Running against most
other trips may break a trip, since one odd trip would otherwise turn double track into single. No
pattern has that evidence by itself, so those that meet others head-on are fitted again.

Missing track is added to the graph, all patterns are fitted afresh, and what no trip takes is
dropped. So assumed track needs no special case later, and a feed alone is the case in which all
track is missing.
"""
