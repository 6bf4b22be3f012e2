"""Keeps built stages and compiled engines between runs. `stages.py` is the way in."""
