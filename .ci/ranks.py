#!/usr/bin/env python3
"""Check that sweeps give one table on threads and on MPI ranks, survive a kill, and end when one rank fails."""

import argparse
import contextlib
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MODELS = Path(__file__).resolve().parent.parent / "hybrid-cli/tests/models"
SECONDS_PER_COMMAND = 120
UNSAFE, BAD_INPUT = 1, 2

# The points with a = 0 have no initial state, so the table has errors too.
CHECKS = [str(MODELS / "fischer.pha"), "--vary=a=0..4:step=0.4", "--vary=b=0.55..5.5:step=0.55"]
RUNS = [str(MODELS / "railroad.pha"), "--forbidden=!at(gate.closed) & x <= 10", "--vary=alpha=0..30", "--simulate"]
RUNS += ["--horizon=100", "--record=x", "--seed=7"]


class Failure(Exception):
    """A sweep did not do what it must."""


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise Failure(complaint)


def mpirun(ranks: int) -> list[str]:
    """Local ranks that talk through shared memory. Zero means no launcher at all."""
    if ranks == 0:
        return []
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    transport = ["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "odls_base_sigkill_timeout", "0"]
    return ["mpirun", *as_root, "--oversubscribe", "--bind-to", "none", *transport, "-n", str(ranks)]


def run(command: list[str], status: int) -> subprocess.CompletedProcess[str]:
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as it:
        try:
            stdout, stderr = it.communicate(timeout=SECONDS_PER_COMMAND)
        except subprocess.TimeoutExpired:
            kill(it.pid)
            raise Failure(f"it hangs: {command}") from None
    require(it.returncode == status, f"{command} exited with {it.returncode}, not {status}\n{stderr}")
    return subprocess.CompletedProcess(command, status, stdout, stderr)


def kill(launcher: int) -> None:
    """Kills the ranks of a launcher, which then ends too, or else the process itself."""
    listed = subprocess.run(["ps", "-o", "pid=", "--ppid", str(launcher)], capture_output=True, text=True)
    ranks = [int(word) for word in listed.stdout.split()]
    for process in ranks or [launcher]:
        with contextlib.suppress(ProcessLookupError):
            os.kill(process, signal.SIGKILL)


def table(sweep: list[str], ranks: int, scratch: Path) -> bytes:
    path = scratch / "table.csv"
    path.unlink(missing_ok=True)
    summary = run([*mpirun(ranks), *sweep, f"--table={path}"], UNSAFE).stdout
    require(summary.count(" points: ") == 1, f"{ranks} ranks did not print one summary:\n{summary}")
    return path.read_bytes()


def stored_points(results: Path) -> list[int]:
    """The points of the whole lines."""
    lines = results.read_bytes().split(b"\n")[1:-1] if results.exists() else []
    return [json.loads(line)["point"] for line in lines]


def tables_agree(hybrid: str, scratch: Path) -> None:
    for options, points in [(CHECKS, 110), ([*RUNS, "--samples=300"], 300)]:
        on_threads = table([hybrid, "sweep", *options, "--threads=2"], 0, scratch)
        require(on_threads.count(b"\n") == points + 1, f"the table does not have {points} rows")
        for ranks in (1, 3):
            require(table([hybrid, "sweep", *options], ranks, scratch) == on_threads, f"{ranks} ranks give another table")


def kill_midway(command: list[str], results: Path, points: int) -> None:
    before = stored_points(results)
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as it:
        deadline = time.monotonic() + SECONDS_PER_COMMAND
        while it.poll() is None and len(stored_points(results)) < len(before) + points // 10 and time.monotonic() < deadline:
            time.sleep(0.01)
        kill(it.pid)
    after = stored_points(results)
    require(len(before) < len(after) < points, f"the kill was not midway: {len(after)} of {points} points are stored")
    require(after[: len(before)] == before, "stored points were changed")


def a_killed_sweep_resumes(hybrid: str, scratch: Path) -> None:
    # Enough points to last two seconds, whatever the machine and the build.
    points = 100
    while True:
        sweep, started = [hybrid, "sweep", *RUNS, f"--samples={points}"], time.monotonic()
        expected = table(sweep, 0, scratch)
        seconds = time.monotonic() - started
        if seconds >= 1.5:
            break
        points = int(points * 2 / seconds)

    results = scratch / "killed.sweep"
    sweep.append(f"--results={results}")
    for ranks in (3, 0):
        kill_midway([*mpirun(ranks), *sweep], results, points)
        with results.open("a") as file:
            file.write('{"point":1,"at":{"al')
    require(table(sweep, 2, scratch) == expected, "the resumed sweep gives another table")
    require(sorted(stored_points(results)) == list(range(points)), "a point was lost or repeated")


def a_fault_on_one_rank_ends_all(hybrid: str, scratch: Path) -> None:
    sweep, stale, foreign = [hybrid, "sweep", *CHECKS], scratch / "stale.pha", scratch / "notes.txt"
    stale.write_text((MODELS / "fischer.pha").read_text().replace("0.8 <=", "0.9 <="))
    foreign.write_text("notes\n")
    second_rank_reads = [*mpirun(1), *sweep, ":", "-n", "1", hybrid, "sweep"]
    for command, expected in [
        ([*second_rank_reads, str(scratch / "missing.pha"), *CHECKS[1:]], "on rank 1: "),
        ([*second_rank_reads, str(stale), *CHECKS[1:]], "rank 1 has another sweep"),
        ([*mpirun(3), *sweep, f"--results={foreign}"], "not that of a sweep's results file"),
    ]:
        stderr = run(command, BAD_INPUT).stderr
        require(stderr.count(expected) == 1, f"expected `{expected}` once in:\n{stderr}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hybrid", type=Path, required=True, help="the command, built with --features mpi")
    hybrid = str(parser.parse_args().hybrid.resolve())

    checks, failed = [tables_agree, a_killed_sweep_resumes, a_fault_on_one_rank_ends_all], 0
    for check in checks:
        with tempfile.TemporaryDirectory() as scratch:
            try:
                check(hybrid, Path(scratch))
            except Failure as failure:
                print(f"FAILED {check.__name__}: {failure}", flush=True)
                failed += 1
    print(f"ranks: {len(checks) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
