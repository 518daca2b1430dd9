//! Lowering against an interpreter of Chi's own semantics, on seeded random programs.
//!
//! Both sides follow the same trace of jumps, delays and values. After each prefix they must offer the same ways to
//! go on.

mod network;
mod program;
mod random;
mod source;

use std::collections::{BTreeMap, HashSet};
use std::hash::Hash;

use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{Network, VarId};
use hybrid_core::{Model, Predicate, Rational};
use hybrid_lang::chi::{grammar, lower};
use hybrid_lang::parse::Source;
use hybrid_lang::runtime::Request;
use hybrid_verify::Checker;

use program::{NAMES, Values};

const TRACES: usize = 4;
const TRACE_LENGTH: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Start,
    Jump(String),
    /// Two units of time pass.
    Delay,
}

trait System {
    type State: Eq + Hash;

    fn starts(&self) -> Vec<Self::State>;
    fn values(&self, state: &Self::State) -> Values;
    fn successors(&self, state: &Self::State) -> Vec<(Event, Self::State)>;

    /// The ways to go on from any of some states, or else to start, with the states that each way leads to.
    fn options(&self, from: Option<&HashSet<Self::State>>) -> BTreeMap<(Event, Values), HashSet<Self::State>> {
        let steps: Vec<_> = match from {
            Some(states) => states.iter().flat_map(|state| self.successors(state)).collect(),
            None => self.starts().into_iter().map(|state| (Event::Start, state)).collect(),
        };
        let mut options = BTreeMap::<_, HashSet<_>>::new();
        for (event, state) in steps {
            options.entry((event, self.values(&state))).or_default().insert(state);
        }
        options
    }
}

/// How many programs are tried. `HYBRID_PROGRAMS` asks for a longer search.
fn programs() -> u64 {
    std::env::var("HYBRID_PROGRAMS").map_or(200, |count| count.parse().unwrap())
}

/// The network of a text, unless it is beyond what an automaton can follow. A rate that is missing stays free.
fn lowered(text: &str) -> Option<Network> {
    let call = grammar::read(text.parse().unwrap(), &Source::default());
    let call = call.unwrap_or_else(|error| panic!("{error:?} in\n{text}"));
    for message in call.diagnostics.errors.iter().map(|error| &error.message) {
        let expected = ["has no rate", "enters this scope twice", "too many locations"];
        assert!(expected.iter().any(|it| message.contains(it)), "{message} in\n{text}");
    }
    lower(&call.program, Request { file: "", definition: 0, arguments: &[] }).ok()
}

/// A random trace of both.
fn common_trace(
    source: &impl System,
    network: &impl System,
    random: &mut fastrand::Rng,
    text: &str,
) -> Vec<(Event, Values)> {
    let mut trace = Vec::new();
    let mut expected = source.options(None);
    let mut found = network.options(None);
    loop {
        let expected_keys: Vec<_> = expected.keys().collect();
        let found_keys: Vec<_> = found.keys().collect();
        assert_eq!(found_keys, expected_keys, "after {trace:?} in\n{text}");
        let Some(step) = random.choice(expected_keys).filter(|_| trace.len() < TRACE_LENGTH).cloned() else {
            return trace;
        };
        (expected, found) = (source.options(expected.get(&step)), network.options(found.get(&step)));
        trace.push(step);
    }
}

#[test]
fn the_lowered_network_has_the_traces_of_the_source() {
    let programs = programs();
    let mut counts = BTreeMap::<Event, u64>::new();
    for seed in 0..programs {
        let program = random::program(seed);
        let mut random = fastrand::Rng::with_seed(seed);
        let text = program.text();
        let Some(network) = lowered(&text).map(network::Lowered) else { continue };
        for (event, _) in (0..TRACES).flat_map(|_| common_trace(&program, &network, &mut random, &text)) {
            *counts.entry(event).or_default() += 1;
        }
    }
    for event in [Event::Start, Event::Delay, Event::Jump("tau".into()), Event::Jump("g".into())] {
        assert!(counts[&event] > programs / 2, "the programs do too little: {counts:?}");
    }
}

#[test]
fn the_checker_never_calls_a_state_of_the_source_unreachable() {
    let programs = programs() / 4;
    let mut found = 0;
    for seed in 0..programs {
        let program = random::program(seed);
        let mut random = fastrand::Rng::with_seed(seed);
        let text = program.text();
        let Some(network) = lowered(&text).map(network::Lowered) else { continue };
        let mut trace = common_trace(&program, &network, &mut random, &text);
        trace.truncate(TRACE_LENGTH / 2);
        let Some((_, values)) = trace.last() else { continue };
        let time = 2 * trace.iter().filter(|(event, _)| *event == Event::Delay).count();
        let variables = NAMES.map(|name| network.0.variable_named(name).unwrap());
        let end = variables.into_iter().zip(values.map(Rational::from)).chain([(VarId::TIME, time.into())]);
        let end = Formula::all(end.map(|(variable, value)| Term::value(variable).equals(value.into())));
        let checker = Checker::new(&Model::new(network.0)).horizon(time).step_limit(500).threads(1);
        let verdict = checker.check_safe(&Predicate::new("elsewhere", move |_| Ok(!end.clone()))).unwrap();
        assert!(!verdict.is_safe(), "the checker misses {trace:?} in\n{text}");
        found += u64::from(verdict.is_unsafe());
    }
    assert!(found > programs / 2, "only {found} of {programs} states were found");
}
