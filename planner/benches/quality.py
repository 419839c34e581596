"""Each policy's share of the exact online optimum, on instances small enough to know it."""

import statistics
import tempfile

from common import generate, header, row, run

SEEDS = range(5)
DAYS = 200_000
# Family, resources, steps, degree, requests.
FAMILIES = [
    ("uniform", 10, 30, 5, 1),
    ("preferential", 10, 30, 5, 1),
    ("geometric", 10, 30, 5, 1),
    ("city", 12, 40, 5, 3),
    ("rush", 12, 60, 4, 1),
]
METHODS = ["prices", "greedy", "two-pick", "one-pick"]

with tempfile.TemporaryDirectory() as folder:
    instance = f"{folder}/instance.json"
    header("Instances", *METHODS)
    means = []
    for sizes in FAMILIES:
        shares = []
        for seed in SEEDS:
            generate(instance, *sizes, seed)
            rows = run("compare", instance, "--days", DAYS, "--seed", seed)[0]["methods"]
            values = {entry["method"]: entry["value"] for entry in rows}
            shares.append([values[method] / values["online optimum"] for method in METHODS])
        means.append([statistics.mean(column) for column in zip(*shares)])
        row(" ".join(map(str, sizes)), *(f"{share:.3f}" for share in means[-1]))
    row("Mean", *(f"{statistics.mean(column):.3f}" for column in zip(*means)))
