"""Where vehicles lay over at a terminus. `allotting.py` is the way in."""
