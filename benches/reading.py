#!/usr/bin/env python3
"""Measures how the cost of reading grows with a model, along each of its dimensions.

    benches/reading.py HYBRID [--macros fuzz/target/debug/macros] [--size 3000] [--only PATTERN]

Each model is read at one size and at ten times that, with 1 GiB of address space and a stack of 2 MiB. A row gives
both CPU times, less that of a tiny model, and their ratio. It exits with 1 if a ratio is above 20, or above 200
where docs/limits.md says that the cost grows with the square.

With `--flood`, each model is instead made nearly as large as a file may be, and must be read or refused.
"""

import argparse
import os
import re
import resource
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from reading_models import FILES, MACROS, Shape

CAP = 1 << 30
STACK = 2 << 20
FLOOD_BYTES = 120 << 20
CPU_SECONDS = 60
SLACK = 2
# Shorter times are mostly noise.
SHORTEST = 0.004


@dataclass
class Reading:
    seconds: float
    mebibytes: int
    status: int
    message: str


def read(command: list[str], shape: Shape, size: int, repeats: int = 1) -> Reading:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name, _ in zip(["model", "config"], shape.texts)]
        for path, template in zip(paths, shape.texts):
            with path.open("w") as file:
                file.writelines(Shape.pieces(template, size))
        return min((run([*command, *map(str, paths)]) for _ in range(repeats)), key=lambda it: it.seconds)


def run(command: list[str]) -> Reading:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
        resource.setrlimit(resource.RLIMIT_STACK, (STACK, STACK))
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))

    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, preexec_fn=cap) as child:
        assert child.stderr
        lines = child.stderr.read().decode(errors="replace").splitlines()
        _, status, usage = os.wait4(child.pid, 0)
    message = next((line.split(": ", 2)[-1] for line in lines if line.startswith("error")), "")
    return Reading(usage.ru_utime + usage.ru_stime, usage.ru_maxrss >> 10, os.waitstatus_to_exitcode(status), message)


def growth(command: list[str], shape: Shape, size: int) -> bool:
    size //= shape.weight
    base, small, large = read(command, shape, 2, 3), read(command, shape, size, 3), read(command, shape, 10 * size)
    times = [max(it.seconds - base.seconds, SHORTEST) for it in (small, large)]
    ratio = times[1] / times[0]
    print(f"{shape.name:34}{size:7}{times[0]:8.3f} s{times[1]:8.3f} s{ratio:7.1f}  {large.message[:60]}", flush=True)
    return ratio <= SLACK * 10**shape.order and large.status == 0 and bool(large.message) == shape.is_faulty


def flood(command: list[str], shape: Shape) -> bool:
    digits = len(str(FLOOD_BYTES))
    result = read(command, shape, FLOOD_BYTES // max(Shape.bytes_per_item(it, digits) for it in shape.texts))
    print(
        f"{shape.name:34}{result.seconds:6.1f} s{result.mebibytes:5} MiB{result.status:4}  {result.message[:70]}",
        flush=True,
    )
    return result.status in (0, 2)


def main() -> int:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    options.add_argument("hybrid")
    options.add_argument("--macros", help="the program that fuzz/run.py builds, which expands a call without rustc")
    options.add_argument("--size", type=int, default=3000)
    options.add_argument("--only", default="", help="only the rows whose names match this regular expression")
    options.add_argument("--flood", action="store_true")
    arguments = options.parse_args()
    os.environ["EXPLAIN"] = "1"
    rows = [([arguments.hybrid, "info"], shape) for shape in FILES]
    rows += [([arguments.macros], shape) for shape in MACROS if arguments.macros and not arguments.flood]
    rows = [row for row in rows if re.search(arguments.only, row[1].name)]
    passed = [flood(*row) if arguments.flood else growth(*row, arguments.size) for row in rows]
    return int(not all(passed))


if __name__ == "__main__":
    sys.exit(main())
