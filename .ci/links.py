"""Checks that the manual's links lead to a page and a heading, in its Markdown files and in rustdoc."""

import argparse
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent


def prose(page: Path) -> str:
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.S | re.M)


def markdown_anchors(page: Path) -> list[str]:
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.M)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def html_anchors(page: Path) -> list[str]:
    return re.findall(r' id="([^"]+)"', page.read_text(encoding="utf-8"))


def dead_links(page: Path, links: list[str], anchors: Callable[[Path], list[str]]) -> Iterator[str]:
    for link in links:
        if re.match(r"\w+:", link):
            continue
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        if not target.exists() or anchor and anchor not in anchors(target):
            yield f"{page}: the link to {link} is dead"


def markdown_faults(page: Path) -> Iterator[str]:
    text = re.sub(r"`[^`]*`", "", prose(page))
    defined = dict(re.findall(r"^\[([^]]+)\]: (\S+)", text, flags=re.M))
    for label in set(re.findall(r"\]\[([^]]+)\]", text)) - set(defined):
        yield f"{page}: the label [{label}] has no definition"
    yield from dead_links(page, [*re.findall(r"\]\(([^)]+)\)", text), *defined.values()], markdown_anchors)


def rustdoc_faults(page: Path) -> Iterator[str]:
    """Only in an item's own text: the rest of a page is rustdoc's work."""
    for text in re.findall(r'<details class="toggle top-doc".*?</details>', page.read_text(encoding="utf-8"), re.S):
        yield from dead_links(page, re.findall(r'<(?:a|img) [^>]*?(?:href|src)="([^"]+)"', text), html_anchors)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", type=Path, help="the folder of the crate's pages, such as target/doc/hybrid")
    html = sorted(parser.parse_args().pages.rglob("*.html"))
    markdown = [*CHECKOUT.glob("*.md"), *CHECKOUT.glob("docs/*.md"), CHECKOUT / "tests/models/README.md"]

    faults = [fault for page in markdown for fault in markdown_faults(page)]
    faults += [fault for page in html for fault in rustdoc_faults(page)]
    if faults:
        print(*faults, "CONTRIBUTING.md says how to write a link that also works in rustdoc.", sep="\n")
        return 1
    print(f"The links of {len(markdown)} Markdown files and {len(html)} pages of rustdoc are alive.")
    return 0 if html else 1


if __name__ == "__main__":
    sys.exit(main())
