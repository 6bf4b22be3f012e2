"""Typical values for what a scenario does not state. `assuming.py` is the way in.

The values come from a day of VBZ's line 9 in Zurich (2016), 21 nights of DPP's trams in Prague
(2012), and a day of the MBTA's Green Line in Boston (2024):

- Halts: Zurich's mean is 17.6 s, with hourly means from 11 to 21.5 s. Boston's are 6 s longer at
  four times the service.
- Drivers' spread is Zurich's. Late starts and leaving early are Zurich's and Prague's.
- Lights: SUMO's default cycle is 90 s. 89 divides no headway, so no line meets one phase all day.
  The green times and the partial priority are judgements.

A hold-up is what is left of a published running time after driving, halting, queuing and known
lights. Published times are rounded, so within that rounding a trip's spare time is spread as evenly
as it can be, and time that it lacks elsewhere is taken off. Most of the rest is hold-up, up to a
bound, and what remains is time to recover. The mean over all trips holds for every line, so one
that is timed tighter than the others runs late.

With roads, their lights count as known. An interval in traffic of a stated demand gets no hold-up,
while the cars of an assumed demand come on top.
"""
