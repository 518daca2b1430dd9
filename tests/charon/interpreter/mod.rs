//! Random programs, run side by side by the paper's rules and as the network that they are lowered to.
//!
//! Both sides keep every state that fits what has been seen so far. After each macro-step or unit of time, the two
//! must offer exactly the same observations.

mod generate;
mod network;
mod source;

use std::collections::{BTreeMap, BTreeSet};

use hybrid_lang::charon::{Export, Subject, Unit, check};
use hybrid_lang::check::Diagnostics;
use hybrid_lang::syntax::encode;

pub use generate::Dice;
use generate::program;

const PROGRAMS: u64 = 60;
const ROUNDS: usize = 25;
/// How often one macro-step may go on from a place where it could have ended.
const CONTINUATIONS: usize = 2;

/// The active mode of each agent, and the value of each variable that the text declares.
type Observation = (Vec<String>, BTreeMap<String, i64>);

trait Semantics {
    type State: Ord;

    fn starts(&self) -> BTreeSet<Self::State>;
    /// The ends of the agent's macro-steps, or with no agent, of a delay of 1.
    fn successors(&self, state: &Self::State, agent: Option<usize>) -> BTreeSet<Self::State>;
    fn observe(&self, state: &Self::State) -> Observation;

    fn advance(&self, states: &BTreeSet<Self::State>, agent: Option<usize>) -> BTreeSet<Self::State> {
        states.iter().flat_map(|state| self.successors(state, agent)).collect()
    }
}

/// Returns the number of rounds in which something changed.
fn compare<A: Semantics, B: Semantics>(source: &A, lowered: &B, dice: &mut Dice, seed: u64) -> usize {
    let mut ours = BTreeSet::new();
    let mut theirs = BTreeSet::new();
    let mut next = (source.starts(), lowered.starts());
    let mut last = None;
    let mut changes = 0;
    for round in 0..ROUNDS {
        let expected: BTreeSet<_> = next.0.iter().map(|state| source.observe(state)).collect();
        let offered: BTreeSet<_> = next.1.iter().map(|state| lowered.observe(state)).collect();
        assert_eq!(expected.difference(&offered).next(), None, "the network lacks this: seed {seed}, round {round}");
        assert_eq!(offered.difference(&expected).next(), None, "the network adds this: seed {seed}, round {round}");
        if let Some(chosen) = expected.iter().nth(dice.below(expected.len().max(1))) {
            ours = next.0.into_iter().filter(|state| source.observe(state) == *chosen).collect();
            theirs = next.1.into_iter().filter(|state| lowered.observe(state) == *chosen).collect();
            changes += usize::from(last.replace(chosen.clone()).as_ref() != Some(chosen));
        }
        let agent = dice.below(3).checked_sub(1);
        next = (source.advance(&ours, agent), lowered.advance(&theirs, agent));
    }
    changes
}

#[test]
fn the_network_has_the_runs_that_the_paper_defines() {
    let mut changes = 0;
    let mut names = String::new();
    for seed in 0..PROGRAMS {
        let mut dice = Dice(seed);
        let program = program(&mut dice);
        let mut diagnostics = Diagnostics::default();
        check(&program, &[], &mut diagnostics);
        assert!(diagnostics.errors.is_empty(), "seed {seed}: {:?}", diagnostics.errors);
        let unit = Box::leak(Box::new(Unit { file: "", tree: encode(&program).leak(), functions: &[], imports: &[] }));
        let export = Export { unit, definition: program.definitions.len() - 1 };
        let source = source::Interpreter::new(&program);
        let model = Subject { export, arguments: Vec::new() }.model();
        let Ok(model) = model else {
            assert!(source.advance(&source.starts(), None).is_empty(), "seed {seed}: {model:?}");
            continue;
        };
        changes += compare(&source, model.network(), &mut dice, seed);
        names.extend(
            model
                .network()
                .variables
                .iter()
                .map(|it| it.name.as_str())
                .chain(model.network().labels.iter().map(String::as_str)),
        );
    }
    assert!(changes as u64 > 6 * PROGRAMS, "the programs hardly move: {changes} changes");
    for feature in ["#history", "#choice", "#first_steps", " changes "] {
        assert!(names.contains(feature), "no program has `{feature}`");
    }
}
