"""Scenarios: their versions, their files, and what was understood of them."""
