"""Calibrates Kraków against a twin whose speeds and halting times are hidden from the fit.

    make benchmark-calibration

It fits to 20 of the twin's days, and validates on 20 others. Run it when the machine is idle.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import simcore
from tests.twins import hidden_twin

CASES = Path(__file__).parents[2] / "shared" / "cases"
DAYS = 20


def calibrate(case: str, scratch: Path) -> tuple[float, dict[str, float], dict[str, float], int]:
    """The whole command's seconds, the figures before and after, and its runs."""
    twin = hidden_twin(simcore.load_scenario(CASES / case), seed=1)
    for name, seed in (("fit", 101), ("other", 202)):
        simcore.run(twin, replications=DAYS, seed=seed, out=scratch / name)
    command = [sys.executable, "-m", "railcast", "calibrate", str(CASES / case)]
    command += [str(scratch / "fit" / "stop_visits.csv"), "--out", str(scratch / "out")]
    command += ["--validate", str(scratch / "other" / "stop_visits.csv")]
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    seconds = time.perf_counter() - started
    summary = json.loads((scratch / "out" / "summary.json").read_text("utf-8"))
    return seconds, summary["before"], summary["after"], summary["runs"]


def main() -> None:
    results = {}
    for case in ("krakow-peak", "krakow"):
        with tempfile.TemporaryDirectory() as scratch:
            seconds, before, after, runs = results[case] = calibrate(case, Path(scratch))
        print(f"{case}: {seconds:.0f} s and {runs} runs; {after['intervals']} intervals count")
        for name in (name for name in list(after)[1:] if "delay" not in name):
            print(f"  {name}: {before[name]:.1%} before, {after[name]:.1%} after")
    seconds, _, day, _ = results["krakow"]
    punctuality = abs(day["simulated_punctuality"] - day["observed_punctuality"])
    targets = {
        "9 in 10 intervals within 3% or 2 s": day["close_share"] >= 0.9,
        "punctuality within 2 points": punctuality <= 0.02,
        "7 in 8 intervals pass the test in the peak": results["krakow-peak"][2]["passed_share"]
        >= 7 / 8,
        "the whole day in under 5 minutes": seconds < 300,
    }
    for target, met in targets.items():
        print(f"{'met' if met else 'MISSED'}: {target}")
    sys.exit(0 if all(targets.values()) else 1)


if __name__ == "__main__":
    main()
