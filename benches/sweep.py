#!/usr/bin/env python3
"""Measure a sweep's speed on two ranks over one, and its peak memory at ten times the points."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MODELS = Path(__file__).resolve().parent.parent / "hybrid-cli/tests/models"
SWEEPS = {
    "checks of Fischer's protocol": [str(MODELS / "fischer.pha"), "--vary=a=0.1..4", "--vary=b=0.1..6"],
    "runs of the railroad crossing": [
        *(str(MODELS / "railroad.pha"), "--forbidden=!at(gate.closed) & x <= 10"),
        *("--vary=alpha=0..30", "--vary=x=1500..2000", "--simulate", "--horizon=100"),
    ],
}


def launcher(ranks: int) -> list[str]:
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    placement = ["--host", f"localhost:{ranks}", "--oversubscribe", "--bind-to", "none"]
    return ["mpirun", *as_root, *placement, "--mca", "pml", "ob1", "--mca", "btl", "self,vader", "-n", str(ranks)]


def measure(sweep: list[str], points: int, ranks: int) -> tuple[float, float]:
    """The seconds on the clock up to the written table and map, and the peak of resident MiB of the largest rank."""
    with tempfile.TemporaryDirectory() as scratch:
        files = [f"--{name}={scratch}/{name}" for name in ("results", "table", "map")]
        # The sweeps find unsafe points, and `mpirun` would spend a second on that exit status.
        forgiving = ["sh", "-c", '"$@" || test $? = 1', "sh"]
        weighing = ["/usr/bin/time", "--quiet", "--format=%M", "--append", f"--output={scratch}/peaks"]
        command = [*launcher(ranks), *forgiving, *weighing, *sweep, f"--samples={points}", "--threads=1", *files]
        started = time.perf_counter()
        status = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL).returncode
        seconds = time.perf_counter() - started
        if status != 0 or not Path(scratch, "map").exists():
            sys.exit(f"the sweep did not finish: {command}")
        return seconds, max(map(int, Path(scratch, "peaks").read_text().split())) / 1024


def points_for(sweep: list[str], seconds: float) -> int:
    """About as many points as one thread does in this time."""
    points = 50
    while (taken := measure(sweep, points, 1)[0]) < seconds / 8:
        points *= 4
    return max(10, int(float(f"{points * seconds / taken:.1e}")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hybrid", type=Path, help="the command, built with --features mpi")
    parser.add_argument("--seconds", type=float, default=20, help="about how long a sweep takes on one rank")
    parser.add_argument("--runs", type=int, default=3, help="a time is the median of this many")
    arguments = parser.parse_args()

    print("| Sweep | Points | 1 rank | 2 ranks | Ratio | Peak MiB: a tenth of the points, all |\n" + "|---" * 6 + "|")
    for name, options in SWEEPS.items():
        sweep = [str(arguments.hybrid.resolve()), "sweep", *options]
        points = points_for(sweep, arguments.seconds)
        rounds = [[measure(sweep, points, ranks) for ranks in (1, 2)] for _ in range(arguments.runs)]
        one, two = (statistics.median(seconds for seconds, _ in runs) for runs in zip(*rounds))
        few, many = measure(sweep, points // 10, 2)[1], max(on_two[1] for _, on_two in rounds)
        print(
            f"| {name} | {points:,} | {one:.1f} s | {two:.1f} s | {one / two:.2f}x | {few:.1f}, {many:.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
