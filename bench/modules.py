#!/usr/bin/env python3
"""Times the compiled devices of a deck, for the table of docs/verilog-a.md.

    bench/modules.py DECK DEVICES STEP

DEVICES is how many of them the deck has, and STEP a fixed time step in seconds that suits it. All
times are processor time on one thread, the least of three runs. The program is $HISS, or
build/bin/hiss.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

HISS = Path(os.environ.get("HISS", Path(__file__).parent.parent / "build/bin/hiss")).resolve()
STEPS = 1000
LANES = 16


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(deck: str, step: float, steps: int, paths: int, cache: str) -> tuple[float, Any]:
    """Gives the seconds, and the counts of the run's work."""
    command = [str(HISS), "run", deck, "--json", "--threads", "1", "--paths", str(paths),
               "--step", str(step), "--fmax", str(0.5 / step), "--tstop", str(steps * step),
               "-o", str(Path(cache, "bench.raw"))]
    before = children_seconds()
    done = subprocess.run(command, env=os.environ | {"XDG_CACHE_HOME": cache}, check=True,
                          capture_output=True)
    return children_seconds() - before, json.loads(done.stdout)["work"]


def main(deck: str, devices: int, step: float) -> None:
    cold, warm, few, many = [], [], [], []
    for _ in range(3):
        with tempfile.TemporaryDirectory() as cache:
            cold.append(run(deck, step, 2, 0, cache)[0])
            warm.append(run(deck, step, 2, 0, cache)[0])
            seconds, few_work = run(deck, step, STEPS, 2 * LANES, cache)
            few.append(seconds)
            seconds, many_work = run(deck, step, STEPS, 10 * LANES, cache)
            many.append(seconds)
    steps, iterations = (many_work[key] - few_work[key]
                         for key in ("block_steps", "newton_iterations"))
    nanoseconds = 1e9 * (min(many) - min(few)) / (steps * LANES * devices)
    print(f"a run of two steps: {min(cold):.2f} s with an empty cache, then {min(warm):.3f} s")
    print(f"{nanoseconds:.0f} ns for each device, path and step with "
          f"{many_work['instruction_set']}, at {iterations / steps:.2f} iterations a step")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]))
