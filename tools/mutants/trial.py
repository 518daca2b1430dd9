"""Runs tests, with or without a mutant, under limits on processor time and memory."""

import os
import resource
import signal
import subprocess
from dataclasses import dataclass
from pathlib import Path

MEMORY = 4 << 30
OVERRAN = "(overran)"
ENVIRONMENT = {
    "HYBRID_TIMEOUT": "3600",
    "MALLOC_ARENA_MAX": "2",
    "PROPTEST_DISABLE_FAILURE_PERSISTENCE": "1",
    "PROPTEST_MAX_SHRINK_ITERS": "0",
    "RUST_BACKTRACE": "0",
    "RUST_TEST_THREADS": "1",
}


@dataclass
class Test:
    program: str
    name: str
    seconds: float
    reaches: set[int]

    @property
    def limit(self) -> float:
        """The processor time after which a mutant counts as making it run for ever."""
        return 0.2 + 3 * self.seconds


def run(program: str, names: list[str], seconds: float, folder: Path, **variables: str) -> tuple[str | None, float]:
    """The first test that fails, crashes or overruns, and the processor time that the run took."""

    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        signal.setitimer(signal.ITIMER_PROF, seconds)

    environment = os.environ | ENVIRONMENT | variables
    command = [program, "--exact", *names]
    process = subprocess.Popen(
        command, cwd=folder, env=environment, preexec_fn=limit, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    assert process.stdout is not None
    failed = None
    with process.stdout as output:
        for line in output:
            words = line.decode(errors="replace").split()
            if words[:1] == ["test"] and words[1] in names and words[-1] != "ok":
                failed = words[1]
                os.kill(process.pid, signal.SIGKILL)
                break
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if failed or process.returncode:
        failed = (failed or names[0]) + (f" {OVERRAN}" if process.returncode == -signal.SIGPROF else "")
    return failed, usage.ru_utime + usage.ru_stime


def names(program: str) -> list[str]:
    """The tests that a plain `cargo test` runs."""

    def listed(*flags: str) -> set[str]:
        lines = subprocess.check_output([program, "--list", "--format=terse", *flags], text=True).splitlines()
        return {line.removesuffix(": test") for line in lines}

    return sorted(listed() - listed("--ignored"))


def measure(program: str, name: str, folder: Path) -> Test:
    """What a test costs, and the mutants that would change a value in it."""
    reached = folder / "reached.txt"
    reached.write_text("")
    failure, seconds = run(program, [name], 120, folder, REACHED=str(reached))
    if failure:
        raise SystemExit(f"{failure} fails without a mutant")
    return Test(program, name, seconds, {int(it) for it in reached.read_text().split()})
