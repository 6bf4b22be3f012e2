"""Observed stop visits: uploading and cleaning them, and laying them beside a simulation."""
