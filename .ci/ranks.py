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
from collections.abc import Iterator
from pathlib import Path

MODELS = Path(__file__).resolve().parent.parent / "hybrid-cli/tests/models"
SECONDS_PER_COMMAND = 60
UNSAFE, BAD_INPUT = 1, 2

# The points with a = 0 have no initial state, so the table has errors too.
CHECKS = [str(MODELS / "fischer.pha"), "--vary=a=0..4:step=0.8", "--vary=b=1.1..5.5:step=1.1"]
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
    placement = ["--host", "localhost:3", "--oversubscribe", "--bind-to", "none"]
    transport = ["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "odls_base_sigkill_timeout", "0"]
    return ["mpirun", *as_root, *placement, *transport, "-n", str(ranks)]


def run(command: list[str], status: int) -> subprocess.CompletedProcess[str]:
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as it:
        try:
            stdout, stderr = it.communicate(timeout=SECONDS_PER_COMMAND)
        except subprocess.TimeoutExpired:
            kill(it.pid)
            raise Failure(f"it hangs: {command}") from None
    require(it.returncode == status, f"{command} exited with {it.returncode}, not {status}\n{stderr}")
    return subprocess.CompletedProcess(command, status, stdout, stderr)


def children(parent: int) -> Iterator[int]:
    for status in Path("/proc").glob("[0-9]*/status"):
        with contextlib.suppress(OSError):
            if f"\nPPid:\t{parent}\n".encode() in status.read_bytes():
                yield int(status.parent.name)


def kill(launcher: int) -> None:
    """Kills the ranks of a launcher, which then ends too, or else the process itself."""
    for process in list(children(launcher)) or [launcher]:
        with contextlib.suppress(ProcessLookupError):
            os.kill(process, signal.SIGKILL)


def finish(sweep: list[str], ranks: int, scratch: Path) -> tuple[bytes, int]:
    """The table, and how many of its rows were taken from a results file."""
    path = scratch / "table.csv"
    path.unlink(missing_ok=True)
    summaries = run([*mpirun(ranks), *sweep, f"--table={path}", "--json"], UNSAFE).stdout
    require(summaries.count('"resumed"') == 1, f"{ranks} ranks did not print one summary:\n{summaries}")
    return path.read_bytes(), json.loads(summaries)["resumed"]


def stored_rows(results: Path) -> list[bytes]:
    """The whole lines after the header."""
    return results.read_bytes().split(b"\n")[1:-1] if results.exists() else []


def tables_agree(hybrid: str, scratch: Path) -> None:
    for options, points in [(CHECKS, 30), ([*RUNS, "--samples=200"], 200)]:
        on_threads, _ = finish([hybrid, "sweep", *options, "--threads=2"], 0, scratch)
        require(on_threads.count(b"\n") == points + 1, f"the table does not have {points} rows")
        for ranks in (1, 3):
            on_ranks, _ = finish([hybrid, "sweep", *options], ranks, scratch)
            require(on_ranks == on_threads, f"{ranks} ranks give another table")


def kill_midway(command: list[str], results: Path, points: int) -> bool:
    """Kills it once it has stored a tenth of the points more. Returns whether some were still to do."""
    before = stored_rows(results)
    enough, deadline = min(points, len(before) + points // 10), time.monotonic() + SECONDS_PER_COMMAND
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as it:
        while it.poll() is None and len(stored_rows(results)) < enough and time.monotonic() < deadline:
            time.sleep(0.01)
        if it.returncode is None:
            kill(it.pid)
    after = stored_rows(results)
    require(len(after) >= enough, f"{command} stored only {len(after)} of {points} points")
    require(after[: len(before)] == before, "stored rows were changed")
    # A kill seldom falls inside a write, so this tears the line for it.
    with results.open("a") as file:
        file.write('{"point":1,"at":{"al')
    return len(after) < points


def a_killed_sweep_resumes(hybrid: str, scratch: Path) -> None:
    # A sweep that ends before its kill shows nothing, so the next is larger.
    for points in (400 * 4**attempt for attempt in range(5)):
        sweep, results = [hybrid, "sweep", *RUNS, f"--samples={points}"], scratch / f"{points}.sweep"
        resumable = [*sweep, f"--results={results}"]
        if all(kill_midway([*mpirun(ranks), *resumable], results, points) for ranks in (3, 0)):
            break
    else:
        raise Failure("no kill came midway: rows are not stored as they finish")

    kept = stored_rows(results)
    table, resumed = finish(resumable, 2, scratch)
    rows = stored_rows(results)
    require(resumed == len(kept) and rows[:resumed] == kept, f"{len(kept)} rows were stored, and {resumed} resumed")
    require(sorted(json.loads(row)["point"] for row in rows) == list(range(points)), "a point was lost or repeated")
    require(table == finish(sweep, 0, scratch)[0], "the resumed sweep gives another table")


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
