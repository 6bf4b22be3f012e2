"""The compiled kernel: events, motion, stops and the interlocking.

It is given only checked models, so it holds no input checks. `simulation` is the way in.

The model is read-only arrays of records, and all that changes is a few more (`state.py`). A
snapshot is a copy of those, so `advance(until)` stops and resumes anywhere. Kernels release the
GIL, and replications share one model in threads.

- The unit is a movement: one drive in one direction, which hands its vehicle to the next. Positions
  only grow, so reversals and empty runs need no special case.
- A conflict has two sides, and any number may hold one side. That one rule covers diamonds,
  switches, following a leader's move, and single track.
- Signals, lights and disruptions are gates, asked for at braking distance like junctions. So a
  vehicle never holds a junction while it waits for a gate before it.
- A diversion is a second course with the same beginning, so a vehicle keeps what it holds.
- A waiting vehicle is woken only when the plan of the one that it watches changes, so steady
  following costs no events. One that waits to enter watches the trip before it with the same
  course, so only the head of a long queue wakes.
- Deadlock is avoided by trials on stand-ins. Asking for the way out on entering a stub would stop
  two trams that cross in a loop. Trials remember their verdicts by a digest of the situation, or
  each would play out the rest of the day.
- Nested runs are one compiled loop, since one takes less time than a call from Python. A choice is
  dropped once it is clearly worse than another, and a tie goes to the list.
- Passengers are persons, and only those under way are held. Groups would nearly all be of one, and
  persons are conserved exactly. Those on board are listed by the visit at which they get off.

An event is one chain of divisions and roots, with branches that the processor often guesses wrong.
So the queue knows the next event early, and rows are fetched ahead.
"""
