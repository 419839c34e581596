"""The fast and exact solvers beside HiGHS, on the same programs at the same gap.

Needs `pip install highspy`. matchplan is timed whole, with reading the instance and certifying
the result; HiGHS is timed on solving alone.
"""

import statistics
import tempfile
import time

import highspy
from common import generate, header, row, run

GAP = 1e-3
TIME_LIMIT = 60.0
# Family, resources, steps, degree, requests.
INSTANCES = [
    ("city", 50, 500, 10, 1),
    ("city", 200, 2000, 10, 1),
    ("city", 100, 400, 8, 10),
    ("rush", 200, 2000, 10, 1),
    ("uniform", 200, 2000, 10, 1),
]
METHODS = [
    {"solver": "ipm", "run_crossover": "off", "ipm_optimality_tolerance": GAP},
    {"solver": "pdlp", "kkt_tolerance": GAP},
]


def highs_seconds(program, options, certified):
    """Infinite if HiGHS runs out of time, or ends outside the certified interval."""
    solver = highspy.Highs()
    for name, value in {"output_flag": False, "time_limit": TIME_LIMIT, **options}.items():
        solver.setOptionValue(name, value)
    if solver.readModel(program) != highspy.HighsStatus.kOk:
        raise SystemExit(f"HiGHS cannot read {program}")
    start = time.perf_counter()
    solver.run()
    seconds, value = time.perf_counter() - start, solver.getInfo().objective_function_value
    agrees = certified["lp_value"] * (1 - 2 * GAP) <= value <= certified["upper_bound"] * (1 + 2 * GAP)
    return seconds if agrees and seconds < TIME_LIMIT else float("inf")


def shown(seconds):
    return f"{seconds:.3g} s" if seconds < TIME_LIMIT else "missed"


with tempfile.TemporaryDirectory() as folder:
    instance, program = f"{folder}/instance.json", f"{folder}/program.lp"
    header("Instance", "Edges", "Fast", "Exact", "HiGHS interior point", "HiGHS PDLP", "Best HiGHS / fast")
    for sizes in INSTANCES:
        generate(instance, *sizes)
        fast = ("solve", instance, "--solver", "fast", "--gap", GAP)
        certified = run(*fast, "--write-lp", program)[0]
        seconds = statistics.median(run(*fast)[1] for _ in range(21))
        exact = run("solve", instance, "--solver", "exact", "--time-limit", TIME_LIMIT)[1]
        peers = [highs_seconds(program, options, certified) for options in METHODS]
        times = map(shown, [seconds, exact, *peers])
        row(" ".join(map(str, sizes)), f"{certified['edges']:,}", *times, f"{min(peers) / seconds:.0f}")
