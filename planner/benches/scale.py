"""How time and memory grow with the size of a city. Arguments: numbers of edges."""

import sys
import tempfile

from common import generate, header, row, run

with tempfile.TemporaryDirectory() as folder:
    instance = f"{folder}/instance.json"
    header("Edges", "`solve`", "`plan`", "Expected / bound", "Plan")
    for edges in map(int, sys.argv[1:] or [100_000, 1_000_000, 10_000_000]):
        generate(instance, "city", edges // 100, edges // 10, 10, 1)
        solved, planned = run("solve", instance), run("plan", instance, "-o", f"{folder}/plan", "--strip")
        costs = [f"{seconds:.3g} s, {memory:.0f} MB" for _, seconds, memory in (solved, planned)]
        row(f"{edges:,}", *costs, f"{planned[0]['expected_share']:.3f}", f"{planned[0]['plan_bytes'] / 1e6:.3g} MB")
