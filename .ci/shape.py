"""Checks what docs/code-map.md claims of the layout, and that no listing of the manual goes uncompiled."""

import re
import sys
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from listings import listings

CHECKOUT = Path(__file__).resolve().parent.parent
CODE_MAP = (CHECKOUT / "docs/code-map.md").read_text(encoding="utf-8")
# install.py follows these as a reader would.
FOLLOWED = {"README.md", "tutorial.md"}
# In hybrid-verify: the one module of the questions that names engines, and the modules that every engine may use.
ENGINE_LIST = ("query", "engines")
BELOW_ENGINES = {"engine", "verdict", "certificate", "run", "polyhedra", "limits"}

ModulePath = tuple[str, ...]


def code(file: Path) -> str:
    """Without comments, strings and the tests at the end."""
    text = re.split(r"^#\[cfg\(test\)\]\nmod \w+ \{", file.read_text(encoding="utf-8"), flags=re.M)[0]
    return re.sub(r'//.*|"(?:\\.|[^"\\\n])*"', "", text)


def paths(text: str, start: str) -> Iterator[ModulePath]:
    """Each path that begins with a match of `start`, with its braces multiplied out."""
    for match in re.finditer(rf"(?<![\w:$])(?:{start})(?:::\w+)*(::\{{[^;]*\}})?", text):
        stack: list[ModulePath] = [()]
        path: ModulePath = ()
        for token in re.findall(r"\w+|[{},]", match[0]) + [","]:
            if token == "{":
                stack.append(path)
            elif token in ",}":
                yield from [path] if path != stack[-1] else []
                path = (stack.pop() and stack[-1]) if token == "}" else stack[-1]
            else:
                path += (token,)


def imports(source: Path) -> Iterator[tuple[ModulePath, ModulePath]]:
    """Each module of a crate, with each path in that crate that it names."""
    root = code(next(source.glob("lib.rs"), source / "main.rs"))
    homes = {path[-1]: path for path in paths(root, r"(?<=pub use )\w+")}
    for file in sorted(source.rglob("*.rs")):
        module = tuple(part for part in file.relative_to(source).with_suffix("").parts if part != "mod")
        for path in paths(code(file), "crate|super"):
            ups = path.count("super")
            target = module[:-ups] + path[ups:] if ups else path[1:]
            yield module, homes.get(target[0], target) if target else target


def cycles(source: Path) -> Iterator[str]:
    """Among a crate's top-level modules, and among sibling folders at any depth. The files of one folder may recur."""
    uses: dict[ModulePath, set[ModulePath]] = defaultdict(set)
    for module, target in imports(source):
        depth = next((at for at, pair in enumerate(zip(module, target)) if pair[0] != pair[1]), None)
        if depth is not None:
            ends = module[: depth + 1], target[: depth + 1]
            if depth == 0 or all(source.joinpath(*end).is_dir() for end in ends):
                uses[ends[0]].add(ends[1])
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        yield f"{source}: " + " uses ".join("::".join(module) for module in reversed(error.args[1]))


def breaches_of_layers(source: Path) -> Iterator[str]:
    """Questions know engines only by their interface, certificates use neither, and none knows a language."""
    used = list(imports(source))
    engines = {file.parent.name for file in source.glob("*/mod.rs") if "impl Engine for" in code(file)}
    listed = {target[0] for module, target in used if module == ENGINE_LIST and target}
    yield from (f"{'::'.join(ENGINE_LIST)} does not list the engine {name}" for name in sorted(engines - listed))
    allowed = dict.fromkeys(engines, BELOW_ENGINES) | dict.fromkeys(["query", "engine"], BELOW_ENGINES - {"polyhedra"})
    allowed["certificate"] = {"limits"}
    for module, target in used:
        if module and target and module[0] in allowed and target[0] not in {module[0], *allowed[module[0]]}:
            is_listing = module == ENGINE_LIST and target[0] in engines and len(target) == 2 and target[1][0].isupper()
            if not is_listing:
                yield f"{source}: {'::'.join(module)} must not use {'::'.join(target)}"
    for name in sorted(allowed):
        banned = r"hybrid_lang|\balgebra::" if name == "certificate" else "hybrid_lang"
        for file in sorted((source / name).rglob("*.rs")):
            yield from (f"{file} must not use {found}" for found in set(re.findall(banned, code(file))))
    for name in sorted(engines):
        if re.search(r"^pub\S* mod ", code(source / name / "mod.rs"), flags=re.M):
            yield f"{source}: the engine {name} must keep its modules private"


def untrue_rows(crate: Path) -> Iterator[str]:
    manifest = tomllib.loads((crate / "Cargo.toml").read_text(encoding="utf-8"))
    used = {name.removeprefix("hybrid-") for name in manifest["dependencies"] if name.startswith("hybrid-")}
    row = re.search(rf"^\| `{crate.name}` \|.*\|(.*)\|$", CODE_MAP, flags=re.M)
    if not row or set(re.findall(r"\w+", row[1])) != used:
        yield f"the code map must say that {crate.name} uses {sorted(used)}"
    section = CODE_MAP.partition(f"## `{crate.name}`")[2].partition("\n## ")[0]
    named = set(re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| (`[^|]*)", section, flags=re.M))))
    modules = {path.stem: path.is_dir() for path in (crate / "src").iterdir()}
    folders = [name for name in modules if modules[name]]
    yield from (f"the code map lacks {crate.name}/src/{name}" for name in folders if name not in named)
    yield from (f"the code map has `{name}`, which {crate.name} lacks" for name in named - set(modules))


def faults_of_manual() -> Iterator[str]:
    facade = "".join(file.read_text(encoding="utf-8") for file in (CHECKOUT / "src").rglob("*.rs"))
    readme = (CHECKOUT / "README.md").read_text(encoding="utf-8")
    for page in [CHECKOUT / "README.md", *(CHECKOUT / "docs").glob("*.md")]:
        text = page.read_text(encoding="utf-8")
        is_compiled = page.name in FOLLOWED or f'docs/{page.name}")' in facade
        if any(language == "rust" for language, _ in listings(page)) and not is_compiled or "```rust,ignore" in text:
            yield f"{page} has a listing that nothing compiles"
        if page.parent.name == "docs" and f"(docs/{page.name})" not in readme:
            yield f"the README does not list {page.name}"
        for link in re.findall(r"\]\(([\w/.-]+\.\w+)[#)]", text):
            if not (page.parent / link).exists():
                yield f"{page} links to {link}, which does not exist"


def main() -> int:
    crates = sorted(CHECKOUT.glob("hybrid-*"))
    faults = [fault for crate in crates for fault in (*cycles(crate / "src"), *untrue_rows(crate))]
    faults.extend(breaches_of_layers(CHECKOUT / "hybrid-verify/src"))
    faults.extend(faults_of_manual())
    print("\n".join(faults) or f"{len(crates)} crates are as the code map says.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
