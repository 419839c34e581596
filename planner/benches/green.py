"""Rolling plans on New York's green taxis: fit on the earlier months of a folder, test on its last.

    green.py FOLDER [VEHICLES ...] [--keep FOLDER] [options of `fit`, such as --never-decline]

FOLDER holds the Taxi and Limousine Commission's `green_tripdata_*.parquet`, and one `*zone*.csv`
with each zone's id, latitude and longitude. The fleet is invented: its stands are drawn from the
fitted trips' pickups.
"""

import argparse
import random
import tempfile
from pathlib import Path

import taxis
from common import header, row, run

parser = argparse.ArgumentParser(usage=__doc__)
parser.add_argument("folder", type=Path)
parser.add_argument("vehicles", type=int, nargs="*", default=[10, 20, 40, 80])
parser.add_argument("--keep", type=Path, help="a folder to leave the fleets, forecasts and plans in")
arguments, options = parser.parse_known_args()
(*fitted, tested), zones = taxis.files(arguments.folder)


def gain(result, rival):
    found = result[f"gain_over_{rival}"]
    low, high = found["share_interval_95"]
    return f"{found['share']:+.1%} ({low:+.1%} to {high:+.1%})"


with tempfile.TemporaryDirectory() as scratch:
    folder = arguments.keep or Path(scratch)
    folder.mkdir(exist_ok=True)
    origins = [origin for _, origin, *_ in taxis.trips(fitted, zones, folder)]
    header("Cabs", "Over the simple rule", "Over greedy", "Served; by greedy", "`fit` and `plan`", "Flash")
    for vehicles in arguments.vehicles:
        name = folder / f"green-{vehicles}"
        forecast, plan = name.with_suffix(".json"), name.with_suffix(".plan")
        _, fitting, _ = taxis.fit(fitted, zones, random.Random(1).choices(origins, k=vehicles), name, *options)
        planned, planning, _ = run("plan", forecast, "-o", plan, "--strip")
        result, _, _ = run("backtest", forecast, plan, tested)
        served = "; ".join(f"{result['service'][who]['share_served']:.0%}" for who in ("plan", "greedy"))
        size = f"{planned['plan_bytes'] / 1024:.0f} KB"
        row(vehicles, gain(result, "simple_rule"), gain(result, "greedy"), served, f"{fitting + planning:.0f} s", size)
