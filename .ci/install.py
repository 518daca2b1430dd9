"""Installs the checkout as a stranger would: from `cargo package` files, and from a git URL.

Each way, a new crate outside the checkout runs the listings of first_models.md, and `cargo install` gives a command
that must tell a safe model from an unsafe one.
"""

import argparse
import os
import shutil
import subprocess
import tarfile
import tempfile
import time
from pathlib import Path

from listings import follow, listings

CHECKOUT = Path(__file__).resolve().parent.parent
FIRST_MODELS = CHECKOUT / ".ci/first_models.md"
# None of these may be built for a user who only asserts safety.
UNWANTED = {"hybrid-io", "hybrid-cli", "hybrid-sweep", "plotters", "roxmltree", "clap", "indicatif", "mpi"}
STRICT = "#![deny(warnings, missing_docs, unreachable_pub, unused_qualifications, rust_2018_idioms, clippy::all)]"
TANK = """automaton tank
  contr_var: y;
  synclabs: ;
  loc filling: while y <= 10 wait { y' == 1 };
  initially: filling & y == 1;
end
"""


def run(*command: str | Path, cwd: Path) -> str:
    return subprocess.run(command, cwd=cwd, check=True, text=True, stdout=subprocess.PIPE).stdout


def committed_copy(folder: Path) -> Path:
    """A repository with the checkout's files as they are now, committed or not."""
    for name in run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=CHECKOUT).split("\0"):
        if (CHECKOUT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(CHECKOUT / name, folder / name)
    run("git", "init", "--quiet", cwd=folder)
    run("git", "add", "--all", cwd=folder)
    run("git", "-c", "user.name=ci", "-c", "user.email=ci@localhost", "commit", "--quiet", "-m", "Copy", cwd=folder)
    return folder


def new_crate(folder: Path, dependency: str, crate_name: str) -> Path:
    """A library with a module for each listing of first_models.md."""
    blocks = [text for language, text in listings(FIRST_MODELS) if language == "rust"]
    modules = [
        f"mod listing_{number} {{\nuse {crate_name}::prelude::*;\n{text}}}\n" for number, text in enumerate(blocks)
    ]
    (folder / "src").mkdir(parents=True)
    (folder / "src/lib.rs").write_text(f"//! A stranger's models.\n{STRICT}\n{''.join(modules)}", encoding="utf-8")
    manifest = f'[package]\nname = "stranger"\nedition = "2024"\n\n[dependencies]\n{crate_name} = {dependency}\n'
    (folder / "Cargo.toml").write_text(manifest, encoding="utf-8")
    return folder


def run_listings(crate: Path) -> None:
    report = run("cargo", "test", "--lib", cwd=crate)
    expected = FIRST_MODELS.read_text(encoding="utf-8").count("#[test]")
    if f"test result: ok. {expected} passed" not in report:
        raise SystemExit(f"{FIRST_MODELS} has {expected} tests, but cargo reports\n{report}")


def try_command(root: Path, folder: Path) -> None:
    (folder / "tank.pha").write_text(TANK, encoding="utf-8")
    for forbidden, expected in [("y > 10", 0), ("y >= 10", 1), ("z > 10", 2)]:
        status = subprocess.run([root / "bin/hybrid", "check", "tank.pha", "--forbidden", forbidden], cwd=folder)
        if status.returncode != expected:
            raise SystemExit(f"the installed command exits with {status.returncode} for `{forbidden}`")


def from_packages(folder: Path) -> None:
    """With the default features, under another name, and with every warning an error."""
    run("cargo", "package", "--no-verify", "--quiet", cwd=committed_copy(folder / "repository"))
    patches = ["[patch.crates-io]"]
    for package in (folder / "target/package").glob("*.crate"):
        with tarfile.open(package) as archive:
            archive.extractall(folder, filter="data")
        patches.append(f'{package.stem.rpartition("-")[0]} = {{ path = "{package.stem}" }}')
    (folder / ".cargo").mkdir()
    (folder / ".cargo/config.toml").write_text("\n".join(patches), encoding="utf-8")

    crate = new_crate(folder / "stranger", '{ package = "hybrid", version = "*" }', "renamed")
    built = {line.split()[0] for line in run("cargo", "tree", "--quiet", "--prefix", "none", cwd=crate).splitlines()}
    if built & UNWANTED:
        raise SystemExit(f"the default features build {sorted(built & UNWANTED)}")
    if "syn" in run("cargo", "tree", "--quiet", "--prefix", "none", "-e", "normal,no-proc-macro", cwd=crate).split():
        raise SystemExit("a user's program links the grammar")
    started, before = time.monotonic(), os.times()
    run_listings(crate)
    processor = os.times().children_user + os.times().children_system - before.children_user - before.children_system
    print(f"Cold `cargo test`: {len(built) - 1} crates, {time.monotonic() - started:.0f} s, {processor:.0f} s of CPU")
    run("cargo", "clippy", "--all-targets", cwd=crate)

    [command] = folder.glob("hybrid-cli-*")
    run("cargo", "install", "--debug", "--path", command, "--root", folder, cwd=folder)
    try_command(folder, folder)


def from_git(folder: Path, root: Path) -> None:
    """With plots, for the README and the tutorial. The command is optimised and has MPI, for the later checks."""
    url = committed_copy(folder / "repository").as_uri()
    crate = new_crate(folder / "stranger", f'{{ git = "{url}", features = ["plots"] }}', "hybrid")
    run_listings(crate)
    follow(CHECKOUT / "README.md", crate, ["cargo", "test", "--lib"], ends_passing=False)
    follow(CHECKOUT / "docs/tutorial.md", crate, ["cargo", "test", "--lib"], ends_passing=True)

    options = ["--locked", "--force", "--features", "mpi", "--root", str(root)]
    run("cargo", "install", "--git", url, "hybrid-cli", *options, cwd=folder)
    try_command(root, folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", choices=["packages", "git"])
    parser.add_argument("--root", type=Path, default=CHECKOUT / "target/installed", help="where `git` puts bin/hybrid")
    arguments = parser.parse_args()

    folder = Path(tempfile.mkdtemp(prefix="hybrid-install-"))
    os.environ.update(CARGO_TARGET_DIR=str(folder / "target"), RUST_BACKTRACE="0")
    print(f"Working in {folder}, which stays if a check fails.", flush=True)
    if arguments.source == "packages":
        from_packages(folder)
    else:
        from_git(folder, arguments.root.resolve())
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
