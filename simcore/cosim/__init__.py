"""Co-simulation with outside controllers (Pieper and Obermaisser, 2018).

`preparing.py` checks a federation, and `series.py` runs it. In each federate's process, a `Bridge`
stands between its device and the run-time infrastructure.
"""
