"""Writes every mutant into one copy of the workspace, each behind a run-time switch, and builds its tests."""

import json
import re
import subprocess
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

TOOL = Path(__file__).resolve().parent
ROOT = TOOL.parent.parent
SOURCES = ROOT / "hybrid-verify/src"

# For each area, its files and a pattern for the start of "function `text`".
AREAS: dict[str, list[tuple[str, str]]] = {
    "polyhedra": [("polyhedra/*.rs", ""), ("polyhedra/cone/*.rs", "")],
    "certificates": [
        ("certificate/mod.rs", "(new|check|check_until) "),
        ("certificate/check/*.rs", ""),
        ("certificate/solver/*.rs", ""),
    ],
    "urgency": [
        ("exact/system/delays.rs", ""),
        ("exact/system/dynamics.rs", ""),
        ("exact/system/analysis/slicing.rs", ""),
        ("run/semantics.rs", "(due|joint_edges|jump|guard|members) "),
        ("run/replay.rs", "delay "),
        ("flowpipe/system/mode.rs", "not_due_condition "),
        ("flowpipe/system/condition.rs", ""),
        ("flowpipe/explore/post/*.rs", ".*(staying|arriving)"),
        ("flowpipe/nilpotent/mod.rs", ".*(staying|arriving)"),
        ("flowpipe/witness/delay.rs", ".*(staying|may_go_on)"),
    ],
}
# Tests, the wording of rejections, and hints for the SMT-LIB export that z3 confirms.
LEFT_OUT = {"tests.rs", "report.rs", "urgent.rs"}
# The unit tests of `hybrid-verify` run too.
TEST_TARGETS = ["certificates", "checker", "flowpipes", "languages"]

CARGO = ["cargo", "--config", str(TOOL / "profile.toml")]


@dataclass
class Mutant:
    """Text around the bytes from `start` to `end`. The name outlives changes to other lines."""

    number: int
    area: str
    name: str
    path: str
    line: int
    start: int
    end: int
    before: str
    after: str


def find(scratch: Path) -> list[Mutant]:
    finder = ["cargo", "run", "--quiet", "--manifest-path", str(TOOL / "Cargo.toml")]
    finder += ["--target-dir", str(scratch / "finder")]
    mutants: list[Mutant] = []
    seen: Counter[str] = Counter()
    for area, parts in AREAS.items():
        for files, pattern in parts:
            paths = [str(it.relative_to(SOURCES)) for it in sorted(SOURCES.glob(files)) if it.name not in LEFT_OUT]
            for line in subprocess.check_output([*finder, *paths], cwd=SOURCES).splitlines():
                site = json.loads(line)
                function, change = site.pop("function"), site.pop("change")
                text = " ".join((SOURCES / site["path"]).read_bytes()[site["start"] : site["end"]].decode().split())
                if re.match(pattern, f"{function} `{text}`"):
                    name = f"{site['path']} {function} `{text[:48].strip()}` {change}"
                    seen[name] += 1
                    mutants.append(Mutant(len(mutants), area, name + "'" * (seen[name] - 1), **site))
    return mutants


def rewrite(source: bytes, mutants: list[Mutant]) -> tuple[bytes, dict[int, range]]:
    """The source with the mutants in it, and where each one lies."""
    nested = sorted(mutants, key=lambda it: (it.start, it.start != it.end, -it.end, it.after != " }"))
    text, places, copied = bytearray(), {}, 0
    unfinished: list[tuple[Mutant, int]] = []
    for mutant in [*nested, None]:
        position = mutant.start if mutant else len(source)
        while unfinished and unfinished[-1][0].end <= position:
            inner, start = unfinished.pop()
            text += source[copied : inner.end] + inner.after.encode()
            copied, places[inner.number] = inner.end, range(start, len(text))
        text += source[copied:position]
        copied = position
        if mutant:
            unfinished.append((mutant, len(text)))
            text += mutant.before.replace("#", str(mutant.number)).encode()
    return bytes(text), places


def write_if_changed(path: Path, content: bytes) -> None:
    if not path.exists() or path.read_bytes() != content:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def copy_workspace(copy: Path, mutants: list[Mutant]) -> dict[str, dict[int, range]]:
    """Returns where the mutants lie in each file."""
    listing = ["git", "ls-files", "--cached", "--others", "--exclude-standard"]
    places: dict[str, dict[int, range]] = {}
    for name in subprocess.check_output(listing, cwd=ROOT, text=True).splitlines():
        ours = [it for it in mutants if name == f"hybrid-verify/src/{it.path}"]
        content, places[name] = rewrite((ROOT / name).read_bytes(), ours)
        if name == "hybrid-verify/src/lib.rs":
            content += b"mod switch;\n"
        write_if_changed(copy / name, content)
    write_if_changed(copy / "hybrid-verify/src/switch.rs", (TOOL / "switch.rs").read_bytes())
    return places


def cargo(copy: Path, *arguments: str) -> list[dict[str, Any]]:
    output = subprocess.run([*CARGO, *arguments, "--message-format=json"], cwd=copy, stdout=subprocess.PIPE).stdout
    return [json.loads(line) for line in output.splitlines()]


def errors(messages: list[dict[str, Any]]) -> list[dict[str, Any]]:
    reports = [it["message"] for it in messages if it["reason"] == "compiler-message"]
    return [it for it in reports if it["level"] == "error" and it["spans"]]


def blame(error: dict[str, Any], places: dict[str, dict[int, range]]) -> int | None:
    """The innermost mutant around an error."""
    for span in sorted(error["spans"], key=lambda it: not it["is_primary"]):
        first, last = span["byte_start"], span["byte_end"] - 1
        around = [(len(at), it) for it, at in places.get(span["file_name"], {}).items() if first in at and last in at]
        if around:
            return min(around)[1]
    return None


def build(scratch: Path) -> tuple[list[Mutant], dict[str, str]]:
    """The mutants that compile, and the test programs by name."""
    copy, record = scratch / "workspace", scratch / "do-not-compile.txt"
    mutants = find(scratch)
    broken = set(record.read_text().splitlines()) if record.exists() else set()
    while True:
        mutants = [it for it in mutants if it.name not in broken]
        places = copy_workspace(copy, mutants)
        failures = errors(cargo(copy, "check", "--package=hybrid-verify"))
        if not failures:
            break
        blamed = {blame(error, places) for error in failures} - {None}
        if not blamed:
            raise SystemExit(failures[0]["rendered"])
        broken |= {it.name for it in mutants if it.number in blamed}
        record.write_text("\n".join(sorted(broken)))
    targets = ["--lib", *(f"--test={it}" for it in TEST_TARGETS)]
    messages = cargo(copy, "test", "--no-run", "--package=hybrid", "--package=hybrid-verify", *targets)
    if failures := errors(messages):
        raise SystemExit(failures[0]["rendered"])
    programs = [it for it in messages if it.get("executable") and it["profile"]["test"]]
    return mutants, {it["target"]["name"]: it["executable"] for it in programs}
