"""What the user gets: the summary of a scenario, the result files and the report."""
