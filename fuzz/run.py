#!/usr/bin/env python3
"""Fuzzes one parser with libFuzzer, for a given CPU time. It needs a nightly toolchain and a C++ compiler.

    fuzz/run.py phaver|hytech|spaceex|macros [--seconds 600] [--seeds FOLDER]...

The corpus starts from this repository's tests and docs, and from the small models in each FOLDER. It is kept in
fuzz/work/PARSER/corpus, and each input that panics, overflows the stack, hangs or takes too much memory in
fuzz/work/PARSER/findings. `fuzz/target/debug/readers FILE` or `macros FILE` runs such an input again.
"""

import argparse
import json
import re
import resource
import subprocess
import sys
from pathlib import Path

import seeds

HERE = Path(__file__).resolve().parent
INSTRUMENTED = ["hybrid-core", "hybrid-io", "hybrid-lang", "hybrid-fuzz"]
COVERAGE = ["level=3", "inline-8bit-counters", "pc-table", "trace-compares"]
# What a test's thread has.
STACK_BYTES = 2 << 20


def build() -> None:
    """Instruments the code that sees the input, and leaves the engines unoptimised, since they never run."""
    flags = ["-Cpasses=sancov-module"] + [f"-Cllvm-args=-sanitizer-coverage-{it}" for it in COVERAGE]
    settings = ["debug=false"]
    settings += [f"package.{it}.rustflags={json.dumps(flags)}" for it in INSTRUMENTED]
    settings += [f"package.{it}.opt-level=1" for it in [*INSTRUMENTED, "libfuzzer-sys", "proc-macro2", "roxmltree"]]
    options = [f"--config=profile.dev.{it}" for it in settings]
    subprocess.run(["cargo", "+nightly", "build", "-Zprofile-rustflags", *options], cwd=HERE, check=True)


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def fuzz(parser: str, work: Path, seconds: int) -> str:
    """One run of libFuzzer, which ends at its first finding. Gives its log."""
    program = HERE / "target/debug" / ("macros" if parser == "macros" else "readers")
    limits = [f"-max_total_time={seconds}", f"-max_len={seeds.LONGEST}", "-timeout=20", "-rss_limit_mb=1024"]
    files = [f"-dict={work}/dictionary", f"-artifact_prefix={work}/findings/", f"{work}/corpus"]
    with open(work / "log", "w+", errors="replace") as log:
        subprocess.run(
            [program, *limits, "-len_control=0", "-print_final_stats=1", *files],
            stderr=log,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_STACK, (STACK_BYTES, STACK_BYTES)),
        )
        log.seek(0)
        return log.read()


def main() -> int:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    options.add_argument("parser", choices=["phaver", "hytech", "spaceex", "macros"])
    options.add_argument("--seconds", type=int, default=600)
    options.add_argument("--seeds", type=Path, action="append", default=[])
    options.add_argument("--no-build", action="store_true")
    arguments = options.parse_args()
    if not arguments.no_build:
        build()
    work = HERE / "work" / arguments.parser
    (work / "findings").mkdir(parents=True, exist_ok=True)
    seeds.write(arguments.parser, arguments.seeds, work)

    start, executions, edges, findings = children_seconds(), 0, 0, 0
    while (left := arguments.seconds - (children_seconds() - start)) > 0:
        log = fuzz(arguments.parser, work, int(left) + 1)
        executions += sum(map(int, re.findall(r"number_of_executed_units: (\d+)", log)))
        edges = max([edges, *map(int, re.findall(r" cov: (\d+)", log))])
        if "\nDone " not in log:
            findings += 1
            print(*re.findall(r"panicked at.*\n.*|ERROR.*|written to.*", log), sep="\n", flush=True)
            if "INITED" not in log:
                break
    spent = children_seconds() - start
    print(f"{arguments.parser}: {spent:.0f} s of CPU, {executions} executions, {edges} edges, {findings} findings")
    return int(findings > 0)


if __name__ == "__main__":
    sys.exit(main())
