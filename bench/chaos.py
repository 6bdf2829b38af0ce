#!/usr/bin/env python3
"""How many runs of a circuit does its sigma cost, by collocation and by sampling?

The circuit is examples/tolerance/benchmark.cir, whose y(t) = exp(-(a + b) t) is log-normal. The
exit status is 0 if collocation reaches 0.1% with at least 100 times fewer runs than sampling needs
for 1%.
"""

import argparse
import json
import math
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
DECK = ROOT / "examples" / "tolerance" / "benchmark.cir"
STOP = 1.0  # s
LOG_VARIANCE = 2 * (0.1 * STOP) ** 2
EXACT_SIGMA = math.exp(-2 * STOP + LOG_VARIANCE / 2) * math.sqrt(math.expm1(LOG_VARIANCE))


def run(hiss: Path, *options: str) -> dict[str, Any]:
    """The JSON summary of one run."""
    with tempfile.TemporaryDirectory() as folder:
        command = [str(hiss), "run", str(DECK), "--tstop", str(STOP), "--probe", "v(y)"]
        command += ["--quantiles", "none", "--json", "-o", f"{folder}/result.raw", *options]
        summary: dict[str, Any] = json.loads(
            subprocess.run(command, check=True, capture_output=True).stdout
        )
    return summary


def sigma_error(summary: dict[str, Any]) -> float:
    return float(summary["signals"]["v(y)"]["std"]) / EXACT_SIGMA - 1


def collocation_runs(hiss: Path, target: float) -> int:
    """The nodes of the lowest degree that is within the target."""
    for degree in range(1, 9):
        summary = run(hiss, "--vary", "collocation", "--degree", str(degree))
        nodes, error = int(summary["chaos"]["nodes"]), abs(sigma_error(summary))
        print(f"collocation, degree {degree}: {nodes} runs, error {error:.4%}")
        if error <= target:
            return nodes
    sys.exit("collocation does not converge")


def sampling_runs(hiss: Path, target: float, paths: int, seeds: int) -> float:
    """The paths at which the rms error is the target. It falls as one over their root."""
    errors = [
        sigma_error(run(hiss, "--vary", "sampling", "--paths", str(paths), "--seed", str(seed)))
        for seed in range(1, seeds + 1)
    ]
    rms = math.sqrt(statistics.fmean(error**2 for error in errors))
    print(f"sampling: {paths} runs, rms error {rms:.2%} over {seeds} seeds")
    return paths * (rms / target) ** 2


def expected_sampling_runs(target: float) -> float:
    """A sample sigma has the relative variance (kurtosis - 1) / (4 n)."""
    w = math.exp(LOG_VARIANCE)
    return (w**4 + 2 * w**3 + 3 * w**2 - 4) / (4 * target**2)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hiss", type=Path, default=ROOT / "build" / "bin" / "hiss")
    parser.add_argument("--paths", type=int, default=512, help="of each sampled run")
    parser.add_argument("--seeds", type=int, default=200)
    arguments = parser.parse_args()

    nodes = collocation_runs(arguments.hiss, 1e-3)
    paths = sampling_runs(arguments.hiss, 1e-2, arguments.paths, arguments.seeds)
    print(
        f"for 1%, sampling needs {paths:.0f} runs "
        f"(standard error {math.sqrt(2 / arguments.seeds):.0%}; "
        f"theory says {expected_sampling_runs(1e-2):.0f})"
    )
    print(f"for 0.1%, collocation needs {nodes} runs: {paths / nodes:.0f} times fewer")
    return 0 if paths >= 100 * nodes else 1


if __name__ == "__main__":
    sys.exit(main())
