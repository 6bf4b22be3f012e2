"""Stop visits from vehicle positions and trip updates."""
