"""The compiled kernel: events, motion, stops and the interlocking.

It is given only checked models, so it holds no input checks. `simulation` is the way in.
"""
