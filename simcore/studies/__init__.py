"""What a user asks for: a run, a comparison, a sweep, a calibration. `results` shows them."""
