"""Stop visits in, KPIs out: one definition for simulated and observed operation."""
