"""Compares the public API of `hybrid` with the snapshot in `.ci/surface.txt`.

It reads the pages that `cargo doc --all-features --no-deps` wrote. They hold what users see: items from the inner
crates under their public names, nothing hidden, and whether each type is `Send` and `Sync`.
"""

import argparse
import difflib
import html
import re
import sys
from collections.abc import Iterator
from pathlib import Path

SNAPSHOT = Path(__file__).with_name("surface.txt")
# The other automatic traits come and go with the compiler's version.
IGNORED_IMPLEMENTATION = re.compile(
    r"\b!?(Freeze|Unpin|UnsafeUnpin|StructuralPartialEq|RefUnwindSafe|UnwindSafe) for\b"
)


def plain(markup: str) -> str:
    """The text of a signature, on one line."""
    markup = re.sub(r"<summary.*?</summary>", "", markup, flags=re.S)
    text = " ".join(html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"<div[^>]*>", " ", markup))).replace("ⓘ", "").split())
    return re.sub(r",? \)", ")", text.replace("( ", "(")).rstrip(",")


def signatures(page: str) -> Iterator[str]:
    """The declaration of an item, its own methods, and the traits that it implements."""
    yield from map(plain, re.findall(r'<pre class="rust item-decl">(.*?)</pre>', page, flags=re.S))
    page = page.split('id="blanket-implementations"')[0].split('id="deref-methods')[0]
    for level, markup in re.findall(r'<(h[34]) class="code-header">(.*?)</\1>', page, flags=re.S):
        line = plain(markup)
        if level == "h3" and " for " in line and not IGNORED_IMPLEMENTATION.search(line) or line.startswith("pub "):
            yield line


def surface(pages: Path) -> list[str]:
    lines: set[str] = set()
    for link in re.findall(r'<li><a href="([^"]+)">', (pages / "all.html").read_text(encoding="utf-8")):
        if link.startswith("#"):
            continue
        *modules, file = link.split("/")
        name = "::".join([*modules, file.split(".")[1]])
        lines.update(f"{name}: {line}" for line in signatures((pages / link).read_text(encoding="utf-8")))
    prelude = (pages / "prelude/index.html").read_text(encoding="utf-8")
    lines.update(f"prelude::{name}" for name in re.findall(r'id="reexport\.(\w+)"', prelude))
    return sorted(lines, key=lambda line: line.partition(": "))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", type=Path, help="the folder of the crate's pages, such as target/doc/hybrid")
    parser.add_argument("--update", action="store_true", help="add new items to the snapshot")
    arguments = parser.parse_args()

    present, promised = surface(arguments.pages), SNAPSHOT.read_text(encoding="utf-8").splitlines()
    for line in difflib.unified_diff(promised, present, "promised", "present", n=0, lineterm=""):
        print(line)
    if not set(promised) <= set(present):
        print("Programs may rely on the lines with `-`. Keep them, or edit the snapshot if no program can tell.")
        return 1
    if arguments.update:
        SNAPSHOT.write_text("".join(f"{line}\n" for line in present), encoding="utf-8")
    elif present != promised:
        print("If the lines with `+` are to be supported for good, run this again with --update.")
        return 1
    print(f"The public API has {len(present)} lines, as in the snapshot.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
