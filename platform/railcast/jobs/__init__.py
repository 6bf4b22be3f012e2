"""Work for the Celery workers. PostgreSQL holds the jobs, and Redis only wakes a worker."""
