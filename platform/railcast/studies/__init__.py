"""Calibrations, advice, optimisations and capacity studies: long jobs that end in a report."""
