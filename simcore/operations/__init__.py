"""The third stage: the day's trips, their vehicles and empty runs. `day_plan.py` is the way in."""
