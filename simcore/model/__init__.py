"""Network and timetable in; the flat, read-only arrays that the engine runs out.

Positions are rounded to 0.1 mm, so rotating or mirroring a drawing changes no tie, and so no time.
Parts of a network that can never meet run in turn, so that each fits the processor's cache. Tight
track, roads and nested runs have one clock for all.

A junction in a signal's block is asked for with the signal, unless a stop lies between. A signal
less than a vehicle's length behind a junction is waited for before it. A vehicle whose stop covers
a switch halts there with its way out already granted.
"""
