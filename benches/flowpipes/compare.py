#!/usr/bin/env python3
"""Times `hybrid check` on the tables of affine and nonlinear models, and HyLAA beside it on the building.

Each figure is the median processor time of several runs. Ours is that of the whole command, reading included.
HyLAA's leaves out starting Python and reading the model.
"""

import argparse
import csv
import json
import os
import re
import statistics
import subprocess
from pathlib import Path
from xml.etree import ElementTree

VERDICTS = {0: "safe", 1: "unsafe", 2: "refused", 3: "unknown"}
NUMBER = r"[-+]?[\d.]+(?:[eE][-+]?\d+)?"


def ours(hybrid: Path, folder: Path, row: dict[str, str]) -> tuple[str, float]:
    options = [f"--{key}={row[key]}" for key in ("forbidden", "horizon") if row[key]]
    command: list[str | Path] = [hybrid, "check", folder / row["model"], folder / row["config"], *options]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    return VERDICTS.get(os.waitstatus_to_exitcode(status), "crashed"), usage.ru_utime + usage.ru_stime


def linear_problem(model: Path, config: Path) -> dict[str, object]:
    """The first location of a model whose rates are sums of multiples, and whose start and inputs are boxes."""
    root, settings = ElementTree.parse(model), config.read_text()
    flow, invariant = (root.findtext(f".//{{*}}{tag}", "") for tag in ("flow", "invariant"))
    rates = dict(re.findall(r"(\w+)'==([^&]*)", re.sub(r"\s", "", flow)))
    del rates["t"]
    start = re.findall(r'initially *= *"([^"]*)"', settings)[0]
    inputs = sorted(set(re.findall(r"[a-z]\d+", " ".join(rates.values()))) - set(rates))

    def box(name: str) -> list[float]:
        return [float(re.findall(rf"\b{name} *{side} *({NUMBER})", start + invariant)[0]) for side in (">=", "<=")]

    def matrix(columns: list[str]) -> list[list[float]]:
        rows = (re.findall(rf"([-+]?)(?:({NUMBER})\*)?([a-z]\d+)", rate) for rate in rates.values())
        sums = ({name: float(sign + (factor or "1")) for sign, factor, name in row} for row in rows)
        return [[terms.get(name, 0.0) for name in columns] for terms in sums]

    variable, limit = re.findall(rf"^forbidden *= *(\w+) *>= *({NUMBER})", settings, re.MULTILINE)[0]
    return {
        "a": matrix(list(rates)),
        "b": matrix(inputs),
        "start": [box(name) for name in rates],
        "inputs": [box(name) for name in inputs],
        "variable": list(rates).index(variable),
        "limit": float(limit),
    }


def hylaa(python: Path, folder: Path, row: dict[str, str], step: float) -> tuple[str, float]:
    problem = linear_problem(folder / row["model"], folder / row["config"])
    text = json.dumps({**problem, "step": step, "horizon": float(row["horizon"])})
    # Idle threads of the linear algebra library would add to its processor time.
    environment = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    command = [python, Path(__file__).with_name("hylaa_driver.py")]
    output = subprocess.run(command, input=text, env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout
    result = json.loads(output.splitlines()[-1])
    return result["verdict"], result["seconds"]


def summary(results: list[tuple[str, float]]) -> tuple[str, float]:
    return "/".join(sorted({verdict for verdict, _ in results})), statistics.median(time for _, time in results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with affine.tsv and nonlinear.tsv")
    parser.add_argument("--hybrid", type=Path, default=Path("target/release/hybrid"))
    parser.add_argument("--hylaa", type=Path, help="a Python that has hylaa==2.0.2 and swiglpk==5.0.8")
    parser.add_argument("--step", type=float, default=0.01, help="between the instants that HyLAA checks")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    for table in ("affine.tsv", "nonlinear.tsv"):
        for row in csv.DictReader((arguments.data / table).read_text().splitlines(), delimiter="\t"):
            verdict, seconds = summary([ours(arguments.hybrid, arguments.data, row) for _ in range(arguments.runs)])
            line = f"{Path(row['config']).stem:16}{row['forbidden'][:16]:18}"
            line += f"{row['verdict']:7}{verdict:8}{seconds:6.3f} s"
            if arguments.hylaa and row["config"].endswith("BDS01.cfg") and not row["forbidden"]:
                runs = [hylaa(arguments.hylaa, arguments.data, row, arguments.step) for _ in range(arguments.runs)]
                verdict, theirs = summary(runs)
                line += f"   HyLAA: {verdict} {theirs:.2f} s, {theirs / seconds:.0f} times as long"
            print(line, flush=True)


if __name__ == "__main__":
    main()
