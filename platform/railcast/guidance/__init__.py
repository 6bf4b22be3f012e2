"""What has been found out about a scenario so far, and the step that follows from it."""
