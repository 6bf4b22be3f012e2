"""Work for the Celery workers. PostgreSQL holds the jobs, and Redis only wakes a worker.

A job is what a user starts and follows, and a task is one call that a worker makes for it. A run
has a task that prepares it, batches of replications, and one that summarises it. A version's
`ready` and an assessment's `passed` are verdicts, and so keep statuses of their own.

- A task is a row, stored under a name. A job that has none left fails, so nothing waits for ever.
- A worker holds an advisory lock on its task. One that dies frees it with its connection, so there
  is no time-out to tune.
- A task runs in a child process, since only a process can be measured and ended. Children stay
  between tasks, and so keep their models. A task that dies is tried once more.
- The user with the fewest tasks running goes next, and has a spare slot if that is none. Long tasks
  cannot be interrupted, so turns alone would leave others waiting.
- A run's batches are numbered from the present turn, so one user's runs alternate.
- One standing task polls all recordings, outside the slots. A task for each poll would wait behind
  runs.
"""
