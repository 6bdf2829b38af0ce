#!/usr/bin/env python3
"""Times hiss beside ngspice, and prints the tables of docs/performance.md.

    bench/run.py [speed] [covariance] [parallel] [scaling] [large] [reading]

Without an argument it runs `speed`. The program is $HISS, or build/bin/hiss.
"""

import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import circuits

HISS = Path(os.environ.get("HISS", circuits.EXAMPLES.parent / "build/bin/hiss")).resolve()
SCRATCH = tempfile.TemporaryDirectory()
DECK = Path(SCRATCH.name, "bench.cir")
PATHS = 256
STAGES = ("devices", "lu", "noise", "statistics", "stepping")


@dataclass
class Timed:
    seconds: float
    core_seconds: float
    peak_mib: float
    summary: dict[str, Any]


def hiss(deck: str, *words: object, command: str = "run", repeats: int = 3, launcher: Sequence[str] = ()) -> Timed:
    """The fastest of some runs, from the start of the process to its end, at the step of the deck's .tran."""
    DECK.write_text(deck)
    if command == "run":
        step = float(deck.split("\n.tran ")[1].split()[0])
        words = (*words, "--fmax", 0.5 / step)
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        with subprocess.Popen([*launcher, HISS, command, DECK, "--json", *map(str, words)], cwd=SCRATCH.name,
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            assert process.stdout is not None
            text = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        runs.append(Timed(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, json.loads(text)))
        if status != 0:
            sys.exit(f"hiss failed: {runs[-1].summary['errors']}")
    return min(runs, key=lambda run: run.seconds)


def ngspice_seconds(deck: str) -> float:
    """Its analysis alone, without start-up or reading; the fastest of five."""
    DECK.write_text(deck.replace("\n.end\n", "\n.options acct\n.end\n"))
    logs = [subprocess.run(["ngspice", "-b", "-r", "ngspice.raw", DECK], cwd=SCRATCH.name, capture_output=True,
                           text=True, check=True).stdout for _ in range(5)]
    return min(map(float, re.findall(r"Total analysis time \(seconds\) = (\S+)", "".join(logs))))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*titles: str) -> None:
    print()
    row(*titles)
    print("|---" * len(titles) + "|")


def speed() -> None:
    heading("circuit", "paths per ngspice run", "ns per path and step", "Newton iterations per step", *STAGES, "peak MiB")
    ratios = []
    for name, deck in circuits.kinds().items():
        run = hiss(deck, "--paths", PATHS, "--threads", 1)
        work = hiss(deck, "--paths", PATHS, "--threads", 1, "--profile", repeats=1).summary["work"]
        ratios.append(ngspice_seconds(deck) * PATHS / run.seconds)
        shares = [f"{work['seconds'][stage] / sum(work['seconds'].values()):.0%}" for stage in STAGES]
        row(name, f"{ratios[-1]:.0f}", f"{1e9 * run.seconds / PATHS / run.summary['steps']:.0f}",
            f"{work['newton_iterations'] / work['block_steps']:.2f}", *shares, f"{run.peak_mib:.0f}")
    print(f"\ngeometric mean: {statistics.geometric_mean(ratios):.0f} with {work['instruction_set']}")


def covariance() -> None:
    heading("op-amp, one thread", "seconds", "sigma at the end, uV")
    for words in (["--paths", "5000"], ["--covariance"]):
        run = hiss(circuits.op_amp(), *words, "--threads", 1, repeats=1 if "--paths" in words else 3)
        row(" ".join(words), f"{run.seconds:.3f}", f"{1e6 * run.summary['signals']['v(out)']['std']:.1f}")


def parallel() -> None:
    heading("op-amp, 8192 paths", "seconds", "speed-up")
    mpirun = ["mpirun", *(["--allow-run-as-root"] if os.geteuid() == 0 else []), "-n", "2"]
    alone = 0.0
    ways: list[tuple[str, int, list[str]]] = [("one thread", 1, []), ("two threads", 2, []), ("two ranks", 1, mpirun)]
    for name, threads, launcher in ways:
        seconds = hiss(circuits.op_amp(), "--paths", 8192, "--threads", threads, launcher=launcher, repeats=1).seconds
        alone = alone or seconds
        row(name, f"{seconds:.2f}", f"{alone / seconds:.2f}")


def scaling() -> None:
    heading("inverter chain, ten times the", "time", "peak memory")

    def chain(stages: int = 50, steps: int = 2000, paths: int = 128) -> Timed:
        return hiss(circuits.inverter_chain(stages, steps), "--paths", paths, "--threads", 1, "--quantiles", "none")

    base = chain()
    for name, larger in (("paths (1,280)", chain(paths=1280)), ("steps (20,000)", chain(steps=20_000)), ("stages (500)", chain(stages=500))):
        row(name, f"{larger.seconds / base.seconds:.1f}x", f"{larger.peak_mib / base.peak_mib:.1f}x")


def large() -> None:
    heading("large circuits, 16 paths, all cores", "steps", "core seconds", "peak MiB")
    chain: tuple[str, str, list[str]] = ("10,000 transistors", circuits.inverter_chain(5000, 1000), [])
    mesh = ("RC mesh, 100,489 nodes", circuits.rc_mesh(317, 100), ["--step", "10p"])
    for name, deck, words in (chain, mesh):
        run = hiss(deck, "--paths", 16, *words, repeats=1)
        row(name, run.summary["steps"], f"{run.core_seconds:.0f}", f"{run.peak_mib:.0f}")


def reading() -> None:
    heading("hiss check: reading, set-up, operating point and diagnosis", "core seconds", "peak MiB")
    for name, deck in (("RC line, 100,000 elements", circuits.rc_line(50_000)), ("RC line, 1,000,000 elements", circuits.rc_line(500_000)),
                       ("RC mesh, 100,489 nodes", circuits.rc_mesh(317))):
        run = hiss(deck, command="check", repeats=1)
        row(name, f"{run.core_seconds:.1f}", f"{run.peak_mib:.0f}")


def main(names: Sequence[str]) -> None:
    parts: dict[str, Callable[[], None]] = {part.__name__: part for part in (speed, covariance, parallel, scaling, large, reading)}
    if not set(names) <= set(parts):
        sys.exit(__doc__)
    for name in names or ["speed"]:
        parts[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
