"""Running the release binary, for the benchmarks. Build it first: cargo build --release"""

import json
import os
import subprocess
import time
from pathlib import Path

BINARY = Path(__file__).resolve().parents[2] / "target" / "release" / "matchplan"


def generate(path, family, resources, steps, degree, requests, seed=1):
    sizes = {"resources": resources, "steps": steps, "degree": degree, "requests": requests, "seed": seed}
    options = [f"--{name}={size}" for name, size in sizes.items()]
    subprocess.run([BINARY, "generate", family, "-o", path, *options], check=True)


def run(*arguments):
    """A command's JSON result, its wall time in seconds, and its peak memory in MB."""
    start = time.perf_counter()
    with subprocess.Popen([BINARY, *map(str, arguments), "--json"], stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"matchplan {arguments[0]} failed")
    return json.loads(output), time.perf_counter() - start, usage.ru_maxrss / 1024


def header(*titles):
    row(*titles)
    print("|" + "---|" * len(titles))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
