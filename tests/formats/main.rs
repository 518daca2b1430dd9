//! Other tools' formats, judged by the verdicts that their models get.

mod dialects;
mod export;
mod hytech;
mod include;
mod pictures;
mod spaceex;

use hybrid::formats::{Diagnostic, Export, Format, Problem, Source};
use hybrid::prelude::*;

#[track_caller]
fn is_reachable(problem: &Problem, states: &str) -> bool {
    reaches(problem, problem.predicate(&Source::new("query", states)).unwrap())
}

#[track_caller]
fn reaches(model: &impl Automaton, states: hybrid::Predicate) -> bool {
    match Checker::new(model).threads(1).check_safe(&!states).unwrap() {
        Verdict::Safe(_) => false,
        Verdict::Unsafe(_) => true,
        Verdict::Unknown(reason) => panic!("{reason}"),
    }
}

/// Some state of the first set is reachable, and none of the second.
#[track_caller]
fn assert_boundary(problem: &Problem, reached: &str, unreached: &str) {
    assert!(is_reachable(problem, reached), "`{reached}` is not reached");
    assert!(!is_reachable(problem, unreached), "`{unreached}` is reached");
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Diagnostic>, line: usize, cause: &str) {
    let error = result.expect_err(cause);
    assert!(error.message().contains(cause) && error.line() == Some(line), "expected {line}: {cause}\n{error:?}");
}

/// A file of `tests/models/files`, with its config if it has one.
fn dialect(file: &str) -> Result<Problem, Diagnostic> {
    let model = std::path::Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/models/files")).join(file);
    let config = model.with_extension("cfg");
    if config.exists() { Problem::open_with_config(model, config) } else { Problem::open(model) }
}

/// There is one warning for each of these, in order.
#[track_caller]
fn assert_warns(problem: &Problem, causes: &[&str]) {
    let warnings = problem.warnings();
    let fits = |(warning, cause): (&Diagnostic, &&str)| warning.message().contains(cause);
    assert!(
        warnings.len() == causes.len() && warnings.iter().zip(causes).all(fits),
        "expected {causes:?}\n{warnings:?}"
    );
}

/// An empty folder in cargo's target.
fn scratch(name: &str) -> std::path::PathBuf {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

/// The same text, as editors save it.
fn encodings(text: &str) -> Vec<Source> {
    let marked = format!("\u{feff}{text}");
    let files = [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into_bytes(),
        text.chars().map(|it| u8::try_from(it).unwrap()).collect(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace("  ", "\t").into_bytes(),
    ];
    files.into_iter().map(|bytes| Source::from_bytes("saved", bytes).unwrap()).collect()
}

/// The text with each of its characters left out in turn, and cut off at each.
fn damaged(text: &str) -> impl Iterator<Item = String> {
    text.char_indices().flat_map(|(at, it)| [[&text[..at], &text[at + it.len_utf8()..]].concat(), text[..at].into()])
}
