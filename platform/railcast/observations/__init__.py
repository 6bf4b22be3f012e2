"""Observed stop visits: uploading and cleaning them, and laying them beside a simulation.

Observed days are stored as a run, so every dashboard and download serves them with no second
reader. The web process reads only the start of a few of a zip's files, and leaves the rest to a
worker. Days that are read again move to the newest version only if it has moved none of their
calls. Beside observed days, a replication counts only at the visits that they have.
"""
