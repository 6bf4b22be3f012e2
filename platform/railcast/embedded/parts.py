"""The service's own processes: the web server, a worker and the scheduler."""

import errno
import os
import socket
import sys

from railcast.embedded.folder import ServiceError
from railcast.embedded.supervisor import Part

_CELERY = [sys.executable, "-m", "celery", "--quiet", "--app", "railcast.jobs.app"]
_MOST_WEB_PROCESSES = 4
_WORKER_CORES = "RAILCAST_WORKER_CORES"  # how `worker` tells its process

SPARE_SLOTS = 4  # beyond one for each core, for users who have nothing running


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def worker_cores() -> int:
    return int(os.environ.get(_WORKER_CORES) or _cores())


def listen(host: str, port: int) -> socket.socket:
    """Binds the port before anything starts, so that a busy port is reported at once."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise ServiceError(
                f"port {port} is in use by another program. Stop that one, or choose another "
                "port with --port (for make: `make run PORT=8001`)."
            ) from None
        raise ServiceError(f"cannot listen on {host}, port {port}: {error.strerror}.") from None


def web(listener: socket.socket) -> Part:
    options = {
        "bind": f"fd://{listener.fileno()}",
        # More than the cores: a process computes one view at a time, and connections stay with it.
        "workers": min(2 * _cores(), _MOST_WEB_PROCESSES),
        "threads": 16,  # up to ten of them may wait for a worker's errand
        "timeout": 120,
        "keep-alive": 75,  # longer than a client's, or its poll may meet a closing connection
        "graceful-timeout": 1,
        "log-level": "warning",
    }
    command = [sys.executable, "-m", "gunicorn", "--preload", "--no-control-socket"]
    command += [f"--{name}={value}" for name, value in options.items()]
    popen = {"pass_fds": [listener.fileno()]}
    return Part("The web server", [*command, "railcast.wsgi"], options=popen)


def worker(jobs: int | None = None) -> Part:
    """A thread watches the child of each slot. Three more poll, pass messages on and tick."""
    cores = jobs or _cores()
    options = ["--pool=threads", f"--concurrency={cores + SPARE_SLOTS + 3}", "--queues=work,clock"]
    options += [f"--hostname={os.getpid()}@%h", "--without-mingle", "--without-gossip"]
    popen = {"env": os.environ | {_WORKER_CORES: str(cores)}}
    command = [*_CELERY, "worker", *options]
    return Part("The worker", command, patience=2.0, niceness=_worker_niceness(), options=popen)


def _worker_niceness() -> int:
    """Pages come first: a planner waits for them, and a run loses only the time that they take."""
    text = os.environ.get("RAILCAST_WORKER_NICE") or "10"
    if not (text.isdecimal() and int(text) <= 19):
        raise ServiceError(f'RAILCAST_WORKER_NICE is "{text}". Set it to a number from 0 to 19.')
    return int(text)


def scheduler() -> Part:
    return Part("The scheduler", [*_CELERY, "beat", "--scheduler=celery.beat:Scheduler"])
