"""Whether a result can be relied on, and why not. `judging.py` is the way in.

Trust is judged from a run's stop times and not from findings alone, which catches faults that no
check of the input foresaw. Each day gets a quick test, and at most two suspect ones are simulated
again, without their disruptions.

A trip is absurd if it queues for 10 min, loses as much between two stops, takes twice its planned
time, or is 30 min late by what its vehicle has lost. A line is absurd if such trips' delay comes to
60 s over all its trips. It is put down to the head of the queue that costs it most.

The shares are judgements. One call in twenty can move punctuality by five points, which is more
than most decisions turn on. Past one half, a figure describes another network.

For advice and optimisation, too slow a planned timetable is only a doubt, since that is what they
mend. A sweep is unsound if its base is, or every value. A co-simulation has the trust of its plain
run, since what a controller causes is the answer.
"""
