"""Twenty users browse Kraków's dashboards during a run, and two workers run against one.

    make benchmark-department

It uses the commands of docker/compose.yaml on this machine. Run it when the machine is idle.
"""

import random
import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

import httpx

from benchmarks.measuring import conclude
from benchmarks.service import KRAKOW, VIEWS, unseen
from tests.service.deployment import Deployment
from tests.service.program import Program
from tests.service.visitor import PASSWORD, Visitor

USERS, VIEWS_EACH = 20, 12
READING = (2.0, 8.0)  # s between one view and the next
REPLICATIONS = 60
REPEATS = 2


def run_seconds(api: Program, scenario: str, replications: int) -> float:
    """Polls seldom, since the web server shares the workers' cores."""
    started, run = time.time(), api.start_run(scenario, replications=replications)
    while (found := api.read(run))["status"] in ("queued", "running"):
        time.sleep(2)
    if found["status"] != "done":
        sys.exit(f"The run failed: {found['error']}")
    return datetime.fromisoformat(found["ended"]).timestamp() - started


def browse(visitor: Visitor, run: str, user: int) -> list[float | None]:
    """The time that each view took, or None for an error. No filter is opened twice."""
    chance, times = random.Random(user), []
    views = chance.choices(list(VIEWS.values()), k=VIEWS_EACH)
    for number, view in enumerate(views, user * VIEWS_EACH):
        time.sleep(chance.uniform(*READING))
        started = time.perf_counter()
        try:
            page = visitor.get(f"{run}/{unseen(view, number)}").raise_for_status()
            times.append(time.perf_counter() - started if 'id="results"' in page.text else None)
        except httpx.HTTPError:
            times.append(None)
    return times


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, Deployment(Path(scratch)) as deployment:
        api, url = deployment.api, deployment.web.url
        deployment.start("worker", "--jobs", "1")
        scenario = api.upload({file.name: file.read_bytes() for file in KRAKOW.iterdir()})
        api.put(f"{scenario}/sharing", json={"everyone": "viewer"}).raise_for_status()
        finished = api.run(scenario, replications=30)
        one, two = [], []
        for _ in range(REPEATS):
            one.append(run_seconds(api, scenario, REPLICATIONS))
            second = deployment.start("worker", "--jobs", "1")
            run_seconds(api, scenario, 30)  # until the new worker has started and has the model
            two.append(run_seconds(api, scenario, REPLICATIONS))
            second.stop()
            print(f"one worker {one[-1]:.1f} s, two workers {two[-1]:.1f} s", flush=True)
        deployment.start("worker", "--jobs", "1")

        administrator, visitors = Visitor(url), [Visitor(url) for _ in range(USERS)]
        administrator.create_first_account(deployment.web.first_link)
        for number, visitor in enumerate(visitors):
            name = f"user{number}"
            administrator.send_form(
                "/users/", username=name, password1=PASSWORD, password2=PASSWORD
            )
            visitor.sign_in(name)
        # Two, so that they outlast the browsing.
        busy = [api.start_run(scenario, replications=1000) for _ in range(2)]
        with ThreadPoolExecutor(USERS) as pool:
            browsed = pool.map(browse, visitors, [finished] * USERS, range(USERS))
            views = [seconds for times in browsed for seconds in times]
        meanwhile = [api.read(run) for run in busy]

    ratio = statistics.median(one) / statistics.median(two)
    times, errors = sorted(each for each in views if each), views.count(None)
    slow = times[int(0.95 * len(times))]
    done = sum(run["replications_done"] for run in meanwhile)
    is_busy = done > 0 and all(run["status"] == "running" for run in meanwhile)
    print(f"For {REPLICATIONS} replications, two workers are {ratio:.2f} times as fast.")
    print(
        f"{USERS} users opened {len(views)} views with {errors} errors: the median in "
        f"{statistics.median(times):.2f} s, 95 in 100 within {slow:.2f} s. Meanwhile "
        f"{done} replications ran.\n"
    )
    targets = {
        "no errors while a run is under way": not errors and is_busy,
        "95 in 100 views within 1.5 s": slow < 1.5,
        "two workers at least 1.6 times as fast as one": ratio >= 1.6,
    }
    conclude(targets)


if __name__ == "__main__":
    main()
