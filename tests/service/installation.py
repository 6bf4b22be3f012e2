"""A real installation: `railcast serve` and its parts as processes, on the embedded servers."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

RAILCAST = [sys.executable, "-m", "railcast"]
_OUTSIDE = ("DATABASE_URL", "REDIS_URL", "RAILCAST_URL", "DJANGO_ALLOW_ASYNC_UNSAFE")


def wait_for(condition, seconds=240):
    """The limit only keeps a broken test from hanging."""
    started = time.monotonic()
    while not (value := condition()):
        waited = time.monotonic() - started
        assert waited < seconds, "it did not happen in time"
        time.sleep(min(0.1 + waited / 8, 0.6))  # each question takes the service's time too
    return value


class Command:
    """A `railcast` command that runs until it is stopped."""

    def __init__(self, data, *arguments, **environment):
        self.data = Path(data)
        self.environment = {k: v for k, v in os.environ.items() if k not in _OUTSIDE}
        self.environment |= {"RAILCAST_DATA": str(data), "RAILCAST_STAGE_CACHE": "on"} | environment
        self.log = self.data.with_name(f"{arguments[0]}-{time.monotonic_ns()}.log")
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*RAILCAST, *arguments], stdout=log, stderr=log, env=self.environment
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    @property
    def output(self):
        return self.log.read_text()

    def prints(self, pattern):
        def found():
            has_ended = self.process.poll() is not None
            match = re.search(pattern, self.output)
            assert match or not has_ended, self.output
            return match

        return wait_for(found)

    @property
    def url(self):
        return self.prints(r"running at (\S+)\. ")[1]

    @property
    def first_link(self):
        return self.prints(r"http\S+/welcome/\S+")[0]

    def processes(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def part(self, word):
        """The child whose command line has this word."""
        for child in psutil.Process(self.process.pid).children():
            with suppress(psutil.Error):
                if any(word in argument for argument in child.cmdline()[:8]):
                    return child
        return None

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(90)

    def railcast(self, *arguments, **options):
        """Another command on the same installation."""
        return subprocess.run(
            [*RAILCAST, *map(str, arguments)],
            env=self.environment,
            capture_output=True,
            text=True,
            **options,
        )


def serve(data, *arguments, **environment):
    return Command(data, "serve", "--port", "0", *arguments, **environment)
