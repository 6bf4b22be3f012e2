"""Fits a scenario to observed operation, and tests the fit (thesis chapter 6).

`calibrating.py` is the way in. Each run corrects a cheap stand-in for the simulator, which is then
solved for the values. So what the model adds by itself is never counted twice, and all intervals
move at once. The first runs share their random numbers, and the last average over fresh ones.
Simulated days go through the measures of observed ones, with the same holes, so whatever a measure
gets wrong, it gets wrong on both sides.

An interval's running times are put down to these causes, in order:

- Drivers, as far as a slow run belongs to a trip that is slow all the way. One interval's spread
  cannot tell that. But a driver's adds up along the trip while chance partly cancels, which decides
  punctuality.
- Lights with an assumed plan, which get the green time that gives the rest of the spread. It is the
  one that trams meet, so any priority is in it.
- Hold-ups, for what varies beyond that, and for clear differences between periods and lines.
- The mean speed ratio, within its bounds. Time that it cannot explain is a hold-up and never a
  limit, so an edit of the track still shows.

The halt of a vehicle that waited for its time counts as an upper bound. Holding by headway is kept
as stated, and never found.
"""
