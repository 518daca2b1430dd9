//! The `hybrid` binary, run as a user runs it.

mod bad_input;
mod certify;
mod export;
#[cfg(unix)]
mod files;
mod flowpipe;
mod horizons;
mod info;
mod limits;
mod pipes;
mod recheck;
mod simulate;
mod streams;
mod sweep;
mod values;
mod verdicts;

use std::process::Command;

use serde_json::Value;

/// The level stays within `1 <= y <= 12`, and attains both ends.
const WATER: &str = "water_level.pha";
const WATER_SAFE: &str = "water_level-closed.cfg";
const WATER_UNSAFE: &str = "water_level-strict.cfg";

struct Finished {
    status: i32,
    stdout: String,
    stderr: String,
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hybrid"));
    command.args(arguments).current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/models"));
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("HYBRID_")) {
        command.env_remove(name);
    }
    command
}

/// Runs the command after some lines of shell.
#[cfg(unix)]
fn after(shell: &str, arguments: &[&str]) -> Command {
    let hybrid = command(arguments);
    let mut command = Command::new("sh");
    command.args(["-c", &format!("{shell}; exec \"$@\""), "sh"]).arg(hybrid.get_program()).args(arguments);
    command.current_dir(hybrid.get_current_dir().unwrap());
    command
}

fn finish(command: &mut Command) -> Finished {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Finished { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

#[track_caller]
fn run(arguments: &[&str], status: i32) -> Finished {
    let finished = finish(&mut command(arguments));
    assert_eq!(finished.status, status, "{arguments:?}\n{}{}", finished.stdout, finished.stderr);
    finished
}

#[track_caller]
fn json(arguments: &[&str], status: i32) -> Value {
    let document: Value = serde_json::from_str(&run(&[arguments, &["--json"]].concat(), status).stdout).unwrap();
    assert_eq!(document["version"], 1);
    document
}

/// A folder that is removed at the end of the test.
struct Scratch(tempfile::TempDir);

impl Scratch {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().into()
    }

    fn file(&self, name: &str, text: &str) -> String {
        std::fs::write(self.path(name), text).unwrap();
        self.path(name)
    }
}
