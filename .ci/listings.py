"""Reads the listings of a Markdown page, and follows a page as its reader would."""

import re
import subprocess
from collections.abc import Iterator
from pathlib import Path


def listings(page: Path) -> Iterator[tuple[str, str]]:
    """Each fenced block's language and text."""
    yield from re.findall(r"^```(\w+)[^\n]*\n(.*?)^```", page.read_text(encoding="utf-8"), flags=re.S | re.M)


def patched(source: str, change: str) -> str:
    old, new = ("".join(line[1:] for line in change.splitlines(True) if line[0] == sign) for sign in "-+")
    if source.count(old) != 1:
        raise SystemExit(f"this change does not fit the listings before it:\n{change}")
    return source.replace(old, new)


def follow(page: Path, crate: Path, cargo_test: list[str], *, ends_passing: bool) -> None:
    """Builds `src/lib.rs` from the `rust` and `diff` blocks. A `text` block must be a part of what a failing test
    prints at that point, and a picture must be what the tests draw."""

    def test(source: str) -> subprocess.CompletedProcess[str]:
        (crate / "src/lib.rs").write_text(source, encoding="utf-8")
        return subprocess.run(cargo_test, cwd=crate, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)

    source = ""
    for language, text in listings(page):
        if language == "rust":
            source += ("\n" if source else "") + text
        elif language == "diff":
            source = patched(source, text)
        elif language == "text" and ((result := test(source)).returncode == 0 or text not in result.stdout):
            raise SystemExit(f"{page} shows\n{text}\nbut the tests print\n{result.stdout}")
    result = test(source)
    if ("test result: ok" if ends_passing else "test result: FAILED") not in result.stdout:
        raise SystemExit(f"at the end of {page}, the tests print\n{result.stdout}")
    for link in re.findall(r"\](?:\(|: )([\w/]+\.svg)", page.read_text(encoding="utf-8")):
        drawn = crate / Path(link).name
        if drawn.read_bytes() != (page.parent / link).read_bytes():
            raise SystemExit(f"{page} shows {link}, but its listing draws {drawn}")
