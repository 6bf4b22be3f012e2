"""Co-simulations: a scenario's federation, run against FMUs that an administrator installed."""
