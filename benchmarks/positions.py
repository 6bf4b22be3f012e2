"""Stop visits from positions: their errors on Kraków, ten million of them, and Boston's real ones.

    make benchmark-calibration
    python -m benchmarks.positions [krakow] [size] [boston]

Run it when the machine is idle.
"""

import json
import multiprocessing
import sys
import tempfile
from pathlib import Path

import polars as pl

import simcore
from benchmarks.boston import DATA, write_scenario
from benchmarks.measuring import SHARED, Targets, conclude, measure
from simcore.findings import Findings
from simcore.kpis.schedule import Schedule
from simcore.observed.log import CleaningLog
from simcore.observed.positions.files import members_of
from simcore.observed.positions.visits import find_visits
from simcore.studies.observing import load_observations
from tests.building import drive
from tests.fixing import errors_of, positions_of
from tests.maps import city
from tests.twins import hidden_twin

KRAKOW = SHARED / "cases" / "krakow"
BOSTON = DATA / "positions" / "boston-green-line-2023-05-08.parquet"
POSITIONS = 10_000_000
FIRST_MIDNIGHT = 1_746_396_000  # of 2025-05-05 in Kraków, in Unix seconds
BOSTON_MIDNIGHT = 1_683_518_400  # of 2023-05-08 there
SAME_VISIT, CLOSE = 120.0, 30.0  # s


def krakow(scratch: Path) -> Targets:
    """The twin runs at speeds and halts for times that the scenario does not know."""
    scenario = simcore.load_scenario(KRAKOW)
    mapped = city(SHARED, "krakow").finish()
    plain, twin = (scenario, drive(scenario, 1)), (scenario, drive(hidden_twin(scenario, 1), 1))
    cases = {
        "15 s, 8 m": (plain, {}),
        "map and feed, 15 s, 8 m": ((mapped, drive(mapped, 1)), {}),
        "twin, 15 s, 8 m": (twin, {}),
        "twin, antenna 15 m back": (twin, {"behind": 15.0}),
        "twin, 15 s, 20 m": (twin, {"noise": 20.0}),
        "twin, 5 s, 8 m": (twin, {"every": 5.0}),
        "twin, 30 s, 8 m": (twin, {"every": 30.0}),
        "twin, 60 s, 8 m": (twin, {"every": 60.0}),
    }
    print("Kraków, no trip ids: visits found; median error, 95th percentile and mean error in s")
    results = []
    for name, ((known, motion), how) in cases.items():
        positions_of(motion, **how).drop("trip").write_csv(scratch / "day.csv")
        errors = errors_of(load_observations(scratch / "day.csv", known), motion)
        figures = (f"{each} {_figures(errors[each])}" for each in ("arrival", "departure", "halt"))
        print(f"  {name}: {errors['is_found'].mean():.1%}; {'; '.join(figures)}")
        results.append(errors)
    worst = max(results[0][name].abs().median() for name in ("arrival", "departure"))
    return {
        "90% of Kraków's visits are found": results[0]["is_found"].mean() >= 0.9,
        "with a median error under 5 s": worst < 5,
    }


def _figures(errors: pl.Series) -> str:
    return f"{errors.abs().median():.1f}, {errors.abs().quantile(0.95):.1f}, {errors.mean():+.1f}"


def write_days(file: Path) -> None:
    scenario, written, day = simcore.load_scenario(KRAKOW), 0, 0
    with file.open("wb") as out:
        while written < POSITIONS:
            rows = positions_of(drive(scenario, day + 1), seed=day).drop("trip").sort("time")
            rows = rows.with_columns(pl.col("time") + FIRST_MIDNIGHT + day * 86_400)
            rows.write_csv(out, include_header=not day)
            written, day = written + len(rows), day + 1


def size(scratch: Path) -> Targets:
    """A child starts with the peak memory of its parent, so another process writes the file."""
    file, out = scratch / "days.csv", scratch / "out"
    writer = multiprocessing.get_context("spawn").Process(target=write_days, args=[file])
    writer.start()
    writer.join()
    command = [sys.executable, "-m", "railcast", "observe", KRAKOW, file, "--out", out]
    whole = measure([*command, "--set", "observed.time_zone=Europe/Warsaw"], cores=2)
    summary = json.loads((out / "summary.json").read_text("utf-8"))
    print(
        f"{summary['rows']:,} positions of {summary['days']} days: {whole.seconds:.0f} s, "
        f"{whole.busy:.0f} s of processor time and {whole.megabytes:,.0f} MB; "
        f"{summary['recorded_share']:.1%} of visits are found"
    )
    return {
        "10 million positions in under 2 minutes": whole.seconds < 120,
        "and under 2 GB": whole.megabytes < 2000,
    }


def boston_records() -> pl.DataFrame:
    return (
        pl.read_parquet(BOSTON)
        .select(
            vehicle="vehicle.vehicle.id",
            time=pl.col("vehicle.timestamp").cast(pl.Int64),
            lat="vehicle.position.latitude",
            lon="vehicle.position.longitude",
            status="vehicle.current_status",
            stop="vehicle.stop_id",
            speed="vehicle.position.speed",
        )
        .unique(maintain_order=True)
        .sort("vehicle", "time", maintain_order=True)
    )


def boston(scratch: Path) -> Targets:
    """A spell of STOPPED_AT is a visit. It is found if one at that stop is near it in time.

    The timetable is another day's. It gives the lines' stops, and nothing of the day's times.
    """
    (folder := scratch / "boston").mkdir(exist_ok=True)
    write_scenario(folder, is_published=True)
    (folder / "scenario.toml").unlink()  # its columns are those of that day's records
    scenario, records = simcore.load_scenario(folder), boston_records()
    records["vehicle", "time", "lat", "lon"].write_csv(scratch / "bare.csv")
    with members_of(scratch / "bare.csv") as members:
        seen, _ = find_visits(members, scenario, Schedule.of(scenario), CleaningLog(Findings()))
    served = {stop for trip in scenario.day.timetable.trips for stop in trip.stops}
    spells = stopped_spells(records)
    own = spells.filter(pl.col("stop").is_in(served))
    seen = seen.with_columns(
        pl.col("vehicle").cast(pl.String), at=pl.coalesce("arrival", "departure")
    )
    away = pl.max_horizontal(
        pl.col("since") - pl.coalesce("departure", "at"), pl.col("at") - pl.col("until")
    )
    pairs = (
        own.join(seen, ["vehicle", "stop"])
        .filter(away < SAME_VISIT)
        .sort(away)
        .unique("spell", keep="first")
    )
    print(
        f"Boston: {len(spells):,} spells of STOPPED_AT, {len(own):,} of them at stops that the "
        f"track reaches. {pairs['row'].n_unique() / len(seen):.1%} of the {len(seen):,} visits "
        "found have one."
    )
    print(f"  the feed's own median speed as a spell begins is {own['speed'].median():.1f} m/s")
    is_close = pl.col("gap") <= CLOSE
    for name, kind in {
        "all": pl.lit(True),
        f"with a position in the {CLOSE:.0f} s before": is_close,
        "others": ~is_close,
    }.items():
        found, count = pairs.filter(kind), len(own.filter(kind))
        print(f"  {name}: {len(found):,} of {count:,} are found ({len(found) / count:.1%})")
        errors = {
            "arrival": found["arrival"] - found["since"],
            "departure": found["departure"] - found["until"],
        }
        for event, error in errors.items():
            size = error.drop_nulls().abs()
            print(
                f"    {len(size):,} {event}s: off by a median of {size.median():.1f} s, 90% within "
                f"{size.quantile(0.9):.0f} s; the median is {error.median():+.1f} s"
            )
    return {}


def stopped_spells(records: pl.DataFrame) -> pl.DataFrame:
    """From the first such record to the next of another kind. `gap` is the silence before it."""
    records = records.with_columns(
        pl.col("time") - BOSTON_MIDNIGHT, spell=pl.struct("vehicle", "status", "stop").rle_id()
    )
    time = pl.col("time")
    earlier = pl.when(time.diff() > 0).then(time.diff()).forward_fill()
    records = records.with_columns(gap=earlier.over("vehicle"), next=time.shift(-1).over("vehicle"))
    return (
        records.filter(status="STOPPED_AT")
        .group_by("spell", "vehicle", "stop")
        .agg(
            pl.col("gap").first().fill_null(float("inf")),
            speed=pl.col("speed").first(),
            since=time.first(),
            until=pl.col("next").last(),
        )
    )


def main() -> None:
    parts, targets = {"size": size, "krakow": krakow, "boston": boston}, {}
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or parts:
            targets |= parts[name](Path(scratch))
    conclude(targets)


if __name__ == "__main__":
    main()
