"""The web service, and the `railcast` command."""

import gc

# At Python's own threshold, a third of each process's start goes to searching modules for cycles.
gc.set_threshold(20_000, 10, 10)
