"""Fits a scenario to observed operation, and tests the fit (thesis chapter 6)."""
