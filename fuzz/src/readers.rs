//! Reads a PHAVer, HyTech or SpaceEx model, its config and a flag. Any input may be refused, but none may panic.
//!
//! An input is up to three texts, with a line of `%%%` between them.

#![no_main]

mod words;

use hybrid_core::Automaton;
use hybrid_io::{Diagnostic, Dynamics, Problem, Source};

const SEPARATOR: &str = "\n%%%\n";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(diagnostic) = read(bytes) {
        diagnostic.render();
    }
});

fn read(bytes: &[u8]) -> Result<(), Diagnostic> {
    let whole = Source::from_bytes("input", bytes.into())?;
    let mut texts = whole.text().splitn(3, SEPARATOR).map(|text| Source::new("input", text));
    let model = texts.next().expect("a split has a first part");
    let config = texts.next();
    let flag = texts.next();
    let problem = Problem::read(&model, config.as_ref())?;
    problem.warnings().iter().for_each(|warning| drop(warning.render()));

    let model = problem.model().expect("what was read has a model");
    Dynamics::of(model.network());
    if let Some(flag) = flag {
        if let Ok(quantity) = problem.quantity(&flag) {
            quantity.bind(model.network()).expect("a quantity fits the model that it was read for");
        }
        problem.predicate(&flag)?.bind(model.network()).expect("a predicate fits the model that it was read for");
    }
    problem.forbidden()?.bind(model.network()).expect("the question fits its own model");
    Ok(())
}
