"""What the benchmarks on New York's green taxis share: the rules, the invented fleets, and the trips."""

import json

from common import run

RULES = ["--after-job", "stay", "--max-wait", 900, "--cost-per-km", 0.5]


def files(folder):
    """The months of trips in order, and the zones."""
    months, zones = sorted(folder.glob("green_tripdata_*.parquet")), list(folder.glob("*zone*.csv"))
    if len(months) < 2 or len(zones) != 1:
        raise SystemExit(f"{folder} needs two or more green_tripdata_*.parquet, and one *zone*.csv")
    return months, zones[0]


def fit(logs, zones, stands, name, *options):
    """Writes the fleet as NAME.csv, and its forecast as NAME.json."""
    fleet = name.with_suffix(".csv")
    fleet.write_text("id,zone\n" + "".join(f"cab-{n + 1},{zone}\n" for n, zone in enumerate(stands)))
    return run("fit", *logs, "--fleet", fleet, "--zones", zones, *RULES, *options, "-o", name.with_suffix(".json"))


def trips(logs, zones, scratch):
    """Each as (minute of the day, from, to, seconds, value). A forecast has them, so no Parquet library is needed."""
    fit(logs, zones, [1], scratch / "demand")
    forecast = json.loads((scratch / "demand.json").read_text())
    ids = [place["id"] for place in forecast["places"]]
    return [(minute, ids[a], ids[b], *rest) for day in forecast["days"] for minute, a, b, *rest in day["trips"]]
