"""The tables of passengers: journeys, counts and connections. `reading.py` is the way in."""
