"""Rolling plans for a whole city: synthetic days with 100 trips for each vehicle.

    city.py FOLDER [VEHICLES ...]

FOLDER is as for green.py. Trips are drawn from all of its months, and moved by up to 15 minutes.
It fits 14 days, tests on one more, and times that day's decisions with decisions.rs.
"""

import argparse
import random
import re
import subprocess
import tempfile
from pathlib import Path

import taxis
from common import header, row, run

TRIPS_PER_VEHICLE, FITTED_DAYS = 100, 14

parser = argparse.ArgumentParser(usage=__doc__)
parser.add_argument("folder", type=Path)
parser.add_argument("vehicles", type=int, nargs="*", default=[300, 1000, 3000])
arguments = parser.parse_args()
months, zones = taxis.files(arguments.folder)


def write_log(path, days, pool, per_day, draws):
    with path.open("w") as log:
        print("pickup_time,pickup_zone,dropoff_zone,fare,duration", file=log)
        for day in days:
            drawn = draws.choices(pool, k=per_day)
            moved = sorted(((60 * minute + draws.randrange(-900, 900)) % 86400, *rest) for minute, *rest in drawn)
            for second, origin, destination, seconds, value in moved:
                time = f"2024-01-{day:02} {second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}"
                print(time, origin, destination, value, seconds, sep=",", file=log)


def speed(plan, log):
    """The plan's decisions a second, and their ratio to those of a scan for the nearest vehicle."""
    command = ["cargo", "bench", "-q", "-p", "matchplan", "--bench", "decisions", "--", plan, log]
    output = subprocess.check_output(command, cwd=Path(__file__).parent, text=True)
    rate, ratio = (float(re.search(rf"^{label}: (\S+)", output, re.M)[1]) for label in ("plan", "plan / scan"))
    return f"{rate / 1e6:.1f} million", f"{ratio:.1f}"


with tempfile.TemporaryDirectory() as scratch:
    folder = Path(scratch)
    past, tested, forecast, plan = (folder / name for name in ("past.csv", "tested.csv", "city.json", "city.plan"))
    pool = taxis.trips(months, zones, folder)
    header("Vehicles", "Over the simple rule", "Over greedy", "`fit` and `plan`", "Flash", "Decisions a second", "Times a scan")
    for vehicles in arguments.vehicles:
        draws = random.Random(1)
        write_log(past, range(1, FITTED_DAYS + 1), pool, TRIPS_PER_VEHICLE * vehicles, draws)
        write_log(tested, [FITTED_DAYS + 1], pool, TRIPS_PER_VEHICLE * vehicles, draws)
        stands = [origin for _, origin, *_ in draws.choices(pool, k=vehicles)]
        _, fitting, fit_memory = taxis.fit([past], zones, stands, folder / "city")
        planned, planning, plan_memory = run("plan", forecast, "-o", plan, "--strip")
        result, _, _ = run("backtest", forecast, plan, tested)
        gains = (f"{result['plan'] / result[rival] - 1:+.1%}" for rival in ("simple_rule", "greedy"))
        cost = f"{fitting + planning:.0f} s, {max(fit_memory, plan_memory):.0f} MB"
        row(f"{vehicles:,}", *gains, cost, f"{planned['plan_bytes'] / 1024:.0f} KB", *speed(plan, tested))
