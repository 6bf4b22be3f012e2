"""PostgreSQL and Redis from Python packages, and the processes of `railcast serve`."""
