"""Reads DXF as CAD programs save it. `reading.py` is the way in.

A stroke's colour may be its own, its layer's or its block's, and a true colour counts as the one
that it is near. Small circles are symbols. A clipping boundary cuts the track and hides marks, but
its front and back planes are not used. A frozen layer is read only if the settings map it.

A leader's words count as a text at the tip of each of its arrows. If a drawing has no stop blocks
and the settings name none, any text beside the track serves as a stop once the timetable calls
there. Units are judged by the track's extent and the spacing of the stops, and a wrong code page by
the names.
"""
