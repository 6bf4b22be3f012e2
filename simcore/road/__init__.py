"""Road traffic by uniformization (Jungblut-Hessel et al., 2001), and the trams that run in it.

`street_running.py` is the way in.
"""
