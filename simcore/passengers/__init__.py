"""Who travels where, and by which trams they plan to. The engine then carries them.

A place is a stop with all its ids, and a platform is those that lie side by side. A flow is the
journeys between two places in a period, and a batch is the whole passengers who leave one place in
a stretch of time. The guide is the table of all strategies, by period, call and destination. So a
choice is one look-up, and a disruption is only some more periods, its spells.

A line's wait is sum(h^2) / (2 sum(h)) over its planned gaps, and not its headway. That serves
regular and random services, where either constant would send people the wrong way in the other.
Each passenger is also followed through the timetable as they set off, which gives their own delay
with no second run, and tells at once who has no way.

Passengers are rounded to whole ones once, pair by pair of stops, and only their times are drawn. So
counts come back in one replication, and both sides of a comparison have the same people.

A day's total is spread by the trips of each hour to the power 1.5, so an even service gets even
loads. Counts are fitted from a first guess like that of assumed journeys. Where boardings and
alightings contradict each other, the boardings hold. With no alightings, passengers go to stops in
proportion to the boardings there, since people return.
"""
