"""Takes a scenario through its stages, and makes its variants."""
