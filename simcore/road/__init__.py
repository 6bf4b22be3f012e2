"""Road traffic by uniformization (Jungblut-Hessel et al., 2001), and the trams that run in it.

`street_running.py` is the way in.

The traffic holds a tram back from outside the engine, by a position and a pace. So the engine knows
no roads, and a scenario without them neither compiles nor runs their code. Trams and cars take
turns each second, since the traffic has no events that a tram could wait for. A tram's place in a
queue is a count of the vehicles that must leave first, so it needs no list of cars.

An iteration draws a class of sections with like rates, a member and a level. The event happens if
the member's present rate is above that level. So the cost goes by the roads' capacity and the
simulated time, and hardly by the traffic. Time in a section is summed as times of leaving less
times of entering, so an iteration touches two sections whatever the size of the city.

At a red light vehicles come up to the stop line, and leave at the full throughput. The paper stops
the whole section (`choose_again = "always"`), which overstates the delay on a long one.
"""
