#!/usr/bin/env python3
"""Check that a platoon split over 2 MPI ranks has the run of a single process, and that a fault ends both ranks."""

import argparse
import csv
import sys
import tempfile
from pathlib import Path

from ranks import BAD_INPUT, Failure, mpirun, require, run

VEHICLES = 50
# The most by which a time or a variable may differ.
TOLERANCE = 1e-9
FEWEST_JUMPS = 20
COMPLETE = 0

# The model of examples/platoon, in a format that the command reads.
LEADER = """
<location id="1" name="slowing"><flow>speed' == 0.5 * (18 - speed) &amp; lap' == 1</flow></location>
<location id="2" name="speeding"><flow>speed' == 0.5 * (28 - speed) &amp; lap' == 1</flow></location>
<transition source="1" target="2" asap="true"><guard>lap >= 20</guard><assignment>lap := 0</assignment></transition>
<transition source="2" target="1" asap="true"><guard>lap >= 20</guard><assignment>lap := 0</assignment></transition>
"""
FOLLOWER = """
<location id="1" name="relaxed">
  <flow>{motion} &amp; push' == 4 * (0.2 * (gap - speed) + 0.9 * (ahead - speed) - push)</flow>
</location>
<location id="2" name="alert">
  <flow>{motion} &amp; push' == 4 * (0.4 * (gap - speed) + 1.1 * (ahead - speed) - push)</flow>
</location>
<transition source="1" target="2" asap="true"><guard>22 >= gap</guard></transition>
<transition source="2" target="1" asap="true"><guard>gap >= 25</guard></transition>
"""
ONE_WAY = "push + 0.02 * sin(position / 41)"
TWO_WAY = f"{ONE_WAY} + 0.2 * (behind - speed)"


def component(name: str, shared: list[str], own: list[str], body: str) -> str:
    params = [f'<param name="{it}" type="real" local="{str(it in own).lower()}"/>' for it in shared + own]
    return f'<component id="{name}">{"".join(params)}{body}</component>\n'


def bind(template: str, name: str, **speeds: int) -> str:
    maps = "".join(f'<map key="{key}">v{vehicle}</map>' for key, vehicle in speeds.items())
    return f'<bind component="{template}" as="{name}">{maps}</bind>\n'


def write_platoon(stem: Path, acceleration: str) -> list[str]:
    """Gives the arguments that simulate it."""
    binds, start = [bind("leader", "head", speed=0)], ["loc(head) == slowing & head.lap == 0 & v0 == 28"]
    for i in range(1, VEHICLES):
        binds.append(bind("follower", f"car{i}", ahead=i - 1, speed=i, behind=min(i + 1, VEHICLES - 1)))
        start.append(f"loc(car{i}) == relaxed & v{i} == 28")
        start.append(f"car{i}.gap == 28 & car{i}.position == {-28 * i} & car{i}.push == 0")
    motion = f"gap' == ahead - speed &amp; position' == speed &amp; speed' == {acceleration}"
    components = [
        component("leader", ["speed"], ["lap"], LEADER),
        component(
            "follower", ["ahead", "speed", "behind"], ["gap", "position", "push"], FOLLOWER.format(motion=motion)
        ),
        component("platoon", [f"v{i}" for i in range(VEHICLES)], [], "".join(binds)),
    ]
    model, config = stem.with_suffix(".xml"), stem.with_suffix(".cfg")
    model.write_text(f'<sspaceex version="0.2">\n{"".join(components)}</sspaceex>\n')
    config.write_text(f'system = platoon\ninitially = "{" & ".join(start)}"\n')
    return ["simulate", str(model), str(config), "--horizon=45", "--every=1"]


def trace(command: list[str]) -> list[dict[str, str]]:
    return list(csv.DictReader(run(command, COMPLETE).stdout.splitlines()))


def compare(whole: list[dict[str, str]], parted: list[dict[str, str]]) -> str:
    require(len(parted) == len(whole), f"the split trace has {len(parted)} rows, and the undivided one {len(whole)}")
    largest = 0.0
    for expected, found in zip(whole, parted):
        for column, value in expected.items():
            complaint = f"at time {expected['time']}, {column} is {found[column]} and not {value}"
            if column.startswith(("at:", "row:")):
                require(found[column] == value, complaint)
            else:
                difference = abs(float(found[column]) - float(value))
                require(difference <= TOLERANCE, complaint)
                largest = max(largest, difference)
    jumps = sum(row["row:event"] == "after" for row in whole)
    require(jumps >= FEWEST_JUMPS, f"the run has only {jumps} jumps")
    return f"the same {jumps} jumps, and states within {largest:g}"


def check(hybrid: str, scratch: Path) -> None:
    one_way, two_way = write_platoon(scratch / "one", ONE_WAY), write_platoon(scratch / "two", TWO_WAY)
    for coupling, platoon in [("one-way", one_way), ("two-way", two_way)]:
        whole, parted = trace([hybrid, *platoon]), trace([*mpirun(2), hybrid, *platoon, "--split=ranks"])
        print(f"{coupling} coupling on 2 ranks: {compare(whole, parted)}", flush=True)

    for first, second, expected in [
        (one_way, two_way, "rank 1 has another model"),
        (one_way, ["simulate", str(scratch / "missing.xml"), "--horizon=45"], "on rank 1: "),
        ([*one_way, "--variables=missing"], one_way, "`missing`"),
    ]:
        command = [*mpirun(1), hybrid, *first, "--split=ranks", ":", "-n", "1", hybrid, *second, "--split=ranks"]
        stderr = run(command, BAD_INPUT).stderr
        require(stderr.count(expected) == 1, f"the ranks did not say {expected!r} once:\n{stderr}")
    print("a fault on either rank ends both")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hybrid", type=Path, required=True, help="the command, built with --features mpi")
    hybrid = parser.parse_args().hybrid.resolve()
    with tempfile.TemporaryDirectory() as scratch:
        try:
            check(str(hybrid), Path(scratch))
        except Failure as failure:
            print(f"FAILED: {failure}")
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
