"""Track, stops and what lies beside them, from OpenStreetMap. `reading.py` is the way in."""
