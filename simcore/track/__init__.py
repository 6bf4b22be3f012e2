"""The first stage: from strokes to the track graph. `joining.py` is the way in.

Track has no direction of its own unless it is drawn or tagged one-way, so routes decide how it is
driven. Junctions are grouped into the thesis's types only for the planner to recognise. Control
comes from geometry alone, so a junction of no known type works as well.
"""
