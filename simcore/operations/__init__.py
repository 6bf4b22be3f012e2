"""The third stage: the day's trips, their vehicles and empty runs. `day_plan.py` is the way in.

A fixture is a signal, a light or a depot, and an incident is a disruption placed on the track. A
trip that overlaps another of its block gets its own vehicle. The halts at both ends count towards a
layover and are cut to the scheduled gap, so a vehicle that arrives on time can leave on time.

An empty run takes the shortest way, pays for each reversal, and shuns track that routes drive the
other way. It sets off with time to spare, because it may follow trams that halt.

`fewest_vehicles` in `rotation.py` is the one count of vehicles. It needs no day's plan and takes
milliseconds, so a search can call it.
"""
