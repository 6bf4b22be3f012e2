"""Reads DXF as CAD programs save it. `reading.py` is the way in."""
