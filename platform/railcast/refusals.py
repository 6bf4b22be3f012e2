class RefusedError(Exception):
    """What the user asked for cannot be done now. The message says why, and what to do."""
