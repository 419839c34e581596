"""Times calls to a dispatcher with 40 vehicles, on a synthetic city.

python planner/python/benches/calls.py
"""

import csv
import statistics
import subprocess
import sys
import tempfile
import time
from datetime import datetime
from pathlib import Path

import matchplan

ROUNDS = 5


def make_plan(folder: Path) -> matchplan.Plan:
    generate = "generate trips --days 8 --per-day 1500 --vehicles 40"
    files = "--zones zones.csv --fleet fleet.csv -o trips.csv"
    arguments = [sys.executable, "-m", "matchplan", *generate.split(), *files.split()]
    subprocess.run(arguments, cwd=folder, check=True, capture_output=True)
    trips, fleet, zones = (folder / f"{name}.csv" for name in ("trips", "fleet", "zones"))
    return matchplan.plan(matchplan.fit(trips, fleet, zones=zones, after_job="stay"))


def microseconds(fleet: matchplan.Dispatcher, trips: list[dict[str, str]]) -> float:
    """The mean time of a request, with a datetime, a key, and a whole trip."""
    calls = [
        (datetime.fromisoformat(it["pickup_time"]), it["pickup_zone"], it["dropoff_zone"], f"r-{n}")
        for n, it in enumerate(trips)
    ]
    with fleet:
        start = time.perf_counter()
        for now, origin, to, key in calls:
            fleet.request(now, origin=origin, destination=to, value=15.5, seconds=700, key=key)
        return 1e6 * (time.perf_counter() - start) / len(calls)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plan = make_plan(folder)
        with (folder / "trips.csv").open() as log:
            trips = list(csv.DictReader(log))
        in_memory = [microseconds(matchplan.Dispatcher(plan), trips) for _ in range(ROUNDS)]
        print(f"in memory       {statistics.median(in_memory):8.1f} µs a request")
        journalled = microseconds(matchplan.Dispatcher(plan, journal=folder / "j"), trips[:1000])
        print(f"with a journal  {journalled:8.1f} µs a request")


if __name__ == "__main__":
    main()
