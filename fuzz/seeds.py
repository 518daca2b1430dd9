"""The first corpus and the dictionary of each parser, taken from this repository and from folders of models."""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LONGEST = 6000
SEPARATOR = "\n%%%\n"
SUFFIXES = {"phaver": ".pha", "hytech": ".hy", "spaceex": ".xml"}
# What tells a text in a test or a page to be in the format.
MARKS = {"phaver": r"contr_var|state_var|\.reachable", "hytech": r"\bvar .*:|endreach", "spaceex": r"<component"}
SOURCES = {
    "phaver": ["hybrid-io/src/phaver"],
    "hytech": ["hybrid-io/src/hytech", "hybrid-io/src/infix"],
    "spaceex": ["hybrid-io/src/spaceex", "hybrid-io/src/infix"],
    "macros": [f"hybrid-lang/src/{part}" for part in ["parse", "check", "question", "*/grammar"]],
}
EXTREMES = ["1e999999999", "1e4000", "1e-4000", "4294967296", "9223372036854775807", "1000000", "/0", "^", "((((", "é"]
QUESTIONS = {"assert_safe": "predicate", "assert_reachable": "predicate", "assert_holds": "property"}


def own_texts() -> Iterator[str]:
    for pattern in ["tests/**/*.rs", "hybrid-*/tests/**/*.rs", "examples/*.rs", "docs/*"]:
        yield from (path.read_text() for path in sorted(ROOT.glob(pattern)) if path.suffix in (".rs", ".md"))


def quoted(text: str) -> Iterator[str]:
    """Rust's strings, and Markdown's listings."""
    for match in re.finditer(r'r#"(.*?)"#|```\w*\n(.*?)```|"((?:[^"\\]|\\.)*)"', text, re.DOTALL):
        yield match[1] or match[2] or (match[3] or "").replace("\\n", "\n").replace('\\"', '"')


def models(parser: str, folders: list[Path]) -> Iterator[str]:
    for path in (path for folder in [ROOT / "tests", *folders] for path in folder.rglob(f"*{SUFFIXES[parser]}")):
        model = path.read_text("latin-1")
        yield model + ("" if parser != "hytech" else SEPARATOR * 2 + "x <= 1")
        for config in sorted(path.parent.glob(f"{path.stem}*.cfg"))[:2]:
            yield SEPARATOR.join([model, config.read_text("latin-1"), "x <= 1"])
    yield from (it for text in own_texts() for it in quoted(text) if re.search(MARKS[parser], it))


def bracketed(text: str, start: int) -> str:
    """What stands between the bracket at `start` and its partner."""
    depth = 0
    for end in range(start, len(text)):
        depth += (text[end] in "([{") - (text[end] in ")]}")
        if depth == 0:
            return text[start + 1 : end]
    return ""


def macro_calls() -> Iterator[str]:
    names = "|".join(
        ["automaton", "charon_agent", "chi", "ecml", "hts", "predicate", "property", "quantity", *QUESTIONS]
    )
    for text in own_texts():
        for match in re.finditer(rf"\b({names})! ?[({{]", text):
            name, body = match[1], re.sub(r"//.*", "", bracketed(text, match.end() - 1))
            body = body.partition(",")[2] if name in QUESTIONS else body
            yield " ".join([QUESTIONS.get(name, name), *body.split()])
    yield "property always(forall(i in 0..{n}, at(p[i].cs) && m == Mode::On => within(2.5, -1 <= p[i].x / 2 < limit)))"
    yield "predicate count(i in p, at(p[i].cs)) > k % 2 || b && y in 1..=pow(n, 2) || at(q.idle)"
    yield "quantity if b { sum(i in 0..n, p[i].x * i) } else { max(x, abs(y - time)) }"


def words(parser: str) -> set[str]:
    """The short strings in the parser's source, which are its keywords and operators."""
    paths = [path for pattern in SOURCES[parser] for path in ROOT.glob(f"{pattern}/**/*.rs")]
    return {word for path in paths for word in re.findall(r'"([^"\\\s]{1,24})"', path.read_text())}


def write(parser: str, folders: list[Path], work: Path) -> None:
    corpus = work / "corpus"
    corpus.mkdir(exist_ok=True)
    for text in macro_calls() if parser == "macros" else models(parser, folders):
        if len(data := text.encode()) <= LONGEST:
            (corpus / hashlib.sha1(data).hexdigest()).write_bytes(data)
    entries = sorted(words(parser) | {*EXTREMES, SEPARATOR})
    lines = ('"' + "".join(f"\\x{byte:02x}" for byte in entry.encode()) + '"\n' for entry in entries)
    (work / "dictionary").write_text("".join(lines))
