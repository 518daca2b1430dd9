"""Exports every case of some tables to each format that can be read back, and compares the verdicts.

With --phaverlite, that tool reads the PHAVer exports too.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

EXTENSIONS = (".pha", ".hy", ".xml")
VERDICTS = {0: "safe", 1: "unsafe"}
PHAVERLITE = "PHAVerLite"
PHAVERLITE_VERDICTS = {"empty": "safe", "not empty": "unsafe"}
PHAVERLITE_SECONDS = 30
NO_END = f"no answer in {PHAVERLITE_SECONDS} s"
AS_ORIGINAL = ", as for the original"


def our_verdict(hybrid: str, files: list[Path]) -> str:
    checked = subprocess.run([hybrid, "check", *files, "--threads=1"], capture_output=True, text=True)
    return VERDICTS.get(checked.returncode, (checked.stdout + checked.stderr).strip())


def phaverlite_verdict(phaverlite: str, files: list[Path]) -> str:
    command: list[str | Path] = [phaverlite, "-v0", *files]
    try:
        checked = subprocess.run(command, capture_output=True, text=True, timeout=PHAVERLITE_SECONDS)
    except subprocess.TimeoutExpired:
        return NO_END
    answers = [PHAVERLITE_VERDICTS[line] for line in checked.stdout.splitlines() if line in PHAVERLITE_VERDICTS]
    return answers[-1] if checked.returncode == 0 and answers else (checked.stdout + checked.stderr).strip()


def outcome(args: argparse.Namespace, folder: Path, row: dict[str, str], reader: str) -> str:
    originals = [folder / row[key] for key in ("model", "config") if row[key]]
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch, "model.pha" if reader == PHAVERLITE else f"model{reader}")
        written = subprocess.run([args.hybrid, "export", *originals, "--output", model], capture_output=True, text=True)
        if written.returncode != 0:
            return f"not exported: {written.stderr.strip()}"
        files = [path for path in (model, model.with_suffix(".cfg")) if path.exists()]
        if reader != PHAVERLITE:
            return our_verdict(args.hybrid, files)
        got = phaverlite_verdict(args.phaverlite, files)
    # PHAVerLite has faults of its own, and its search need not end. Neither is the export's doing.
    is_excusable = got != row["verdict"] and got in (NO_END, *VERDICTS.values()) and originals[0].suffix == ".pha"
    is_excused = is_excusable and got == phaverlite_verdict(args.phaverlite, originals)
    return got + AS_ORIGINAL if is_excused else got


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", type=Path, nargs="+")
    parser.add_argument("--hybrid", required=True, help="path of the executable")
    parser.add_argument("--phaverlite", help="path of PHAVerLite's executable")
    args = parser.parse_args()

    readers = (*EXTENSIONS, PHAVERLITE) if args.phaverlite else EXTENSIONS
    cases = [
        (table.parent, row, reader)
        for table in args.tables
        for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t")
        for reader in readers
    ]
    kept: Counter[str] = Counter()
    excused = 0
    with ThreadPoolExecutor(2) as pool:
        for (_, row, reader), got in zip(cases, pool.map(lambda case: outcome(args, *case), cases)):
            kept[reader] += got == row["verdict"]
            excused += got.endswith(AS_ORIGINAL)
            if got != row["verdict"]:
                print(f"{row['config'] or row['model']} as {reader}: expected {row['verdict']}, got {got}", flush=True)
    for reader in readers:
        print(f"{reader}: {kept[reader]} of {len(cases) // len(readers)} verdicts kept")
    return 0 if cases and kept.total() + excused == len(cases) else 1


if __name__ == "__main__":
    sys.exit(main())
