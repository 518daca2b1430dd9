#!/usr/bin/env python3
"""Mutation testing on one core. Prints each survivor that `survivors.txt` does not explain, and a table."""

import argparse
import json
import math
import os
import re
from collections import Counter
from pathlib import Path

import schemata
import trial
from schemata import Mutant
from trial import Test

# These count the verdicts that come within a short time on the clock, so a busy machine can make them fail.
CLOCKED = "flowpipes::flowpipes_agree"
# One slow test proves little. A mutant counts as endless once this many have overrun.
OVERRUNS = 3


def measure_all(programs: dict[str, str], folder: Path) -> list[Test]:
    """Measures the tests of each program that has changed."""
    tests = []
    for target, program in sorted(programs.items()):
        record = folder / f"{target}.json"
        if not record.exists() or record.stat().st_mtime < Path(program).stat().st_mtime:
            measured = [trial.measure(program, name, folder) for name in trial.names(program)]
            record.write_text(json.dumps([[it.name, it.seconds, list(it.reaches)] for it in measured]))
        tests += [Test(program, name, seconds, set(hit)) for name, seconds, hit in json.loads(record.read_text())]
    return tests


class Ranking:
    """Favours the tests that are cheap, reach much of a file, and have killed other mutants in it."""

    def __init__(self, tests: list[Test], mutants: list[Mutant]) -> None:
        self.tests = tests
        self.promise: dict[tuple[str, str], float] = {}
        for path in {it.path for it in mutants}:
            numbers = {it.number for it in mutants if it.path == path}
            reached = {test.name: len(test.reaches & numbers) for test in tests}
            most = max(1, *reached.values())
            self.promise |= {(path, name): 0.01 + (count / most) ** 12 for name, count in reached.items()}

    def best(self, mutant: Mutant, seconds: float) -> list[Test]:
        """The tests that reach the mutant, as far as they fit into the time."""
        reaching, chosen = [it for it in self.tests if mutant.number in it.reaches], []
        for test in sorted(reaching, key=lambda it: it.seconds**0.5 / self.promise[mutant.path, it.name]):
            if test.seconds <= seconds:
                seconds -= test.seconds
                chosen.append(test)
        return chosen

    def reward(self, mutant: Mutant, name: str) -> None:
        self.promise[mutant.path, name] = min(3, self.promise[mutant.path, name] + 1)


def is_repeatable(mutant: Mutant, test: Test, folder: Path) -> bool:
    """Whether the test passes without the mutant, and then fails with it once more."""
    plain, _ = trial.run(test.program, [test.name], test.limit, folder)
    return not plain and bool(trial.run(test.program, [test.name], test.limit, folder, MUTANT=str(mutant.number))[0])


def killer(mutant: Mutant, ranking: Ranking, seconds: float, folder: Path) -> str | None:
    """Tries ever longer batches of tests, so that few processes start."""
    pending, length, overruns = ranking.best(mutant, seconds), 1, 0
    needed_overruns = min(OVERRUNS, len(pending))
    while pending:
        batch = {it.name: it for it in pending[:length] if it.program == pending[0].program}
        limit = max(it.limit for it in batch.values()) + 2 * sum(it.seconds for it in batch.values())
        failure, _ = trial.run(pending[0].program, list(batch), limit, folder, MUTANT=str(mutant.number))
        if failure:
            test = batch[failure.split()[0]]
            if failure.endswith(trial.OVERRAN):
                overruns += 1
                if overruns == needed_overruns:
                    return failure
            elif not test.name.startswith(CLOCKED) or is_repeatable(mutant, test, folder):
                ranking.reward(mutant, test.name)
                return failure
            # The tests run in the order of their names, so the later ones are still to do.
            batch = {name: it for name, it in batch.items() if name <= test.name}
        pending, length = [it for it in pending if batch.get(it.name) is not it], 1 if failure else 2 * length
    return None


def classes() -> dict[str, str]:
    """The heading under which `survivors.txt` lists each mutant."""
    listed, heading = {}, ""
    for line in (schemata.TOOL / "survivors.txt").read_text().splitlines():
        if line.startswith("["):
            heading = line.strip("[]")
        elif line and not line.startswith("#"):
            listed[line] = heading
    return listed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scratch", type=Path, help="a folder for the build and the results, outside the checkout")
    parser.add_argument("--mutants", default="", help="a pattern for the names of the mutants to try")
    parser.add_argument("--tests", default="", help="a pattern for the names of the tests to use")
    parser.add_argument("--seconds", type=float, default=2, help="the processor time of the tests for a known survivor")
    parser.add_argument("--again", action="store_true", help="try the unexplained survivors again")
    arguments = parser.parse_args()
    scratch = arguments.scratch.resolve()
    folder, record = scratch / "workspace", scratch / "killers.json"

    mutants, programs = schemata.build(scratch)
    mutants = [it for it in mutants if re.search(arguments.mutants, it.name)]
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    tests = [it for it in measure_all(programs, folder) if re.search(arguments.tests, it.name)]
    ranking, listed = Ranking(tests, mutants), classes()
    killers: dict[str, str | None] = json.loads(record.read_text()) if record.exists() else {}
    counts: Counter[tuple[str, str]] = Counter()
    for mutant in mutants:
        is_open = not killers.get(mutant.name) and mutant.name not in listed
        if mutant.name not in killers or arguments.again and is_open:
            seconds = arguments.seconds if mutant.name in listed else math.inf
            killers[mutant.name] = killer(mutant, ranking, seconds, folder)
            record.write_text(json.dumps(killers, indent=0))
        failure = killers[mutant.name]
        if failure:
            fate = "overran" if failure.endswith(trial.OVERRAN) else "killed"
        else:
            fate = listed.get(mutant.name, "unexplained")
        counts[mutant.area, fate] += 1
        if fate == "unexplained":
            print(f"line {mutant.line}: {mutant.name}", flush=True)
    for (area, fate), count in sorted(counts.items()):
        print(f"{area:14}{fate:14}{count:5}")
    raise SystemExit(any(fate == "unexplained" for _, fate in counts))


if __name__ == "__main__":
    main()
