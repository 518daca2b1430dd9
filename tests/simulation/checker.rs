//! The simulator against the exact checker, which shares no code with it.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use hybrid::formats::Problem;
use hybrid::simulation::Trajectory;
use hybrid_core::expr::{Comparison, Constraint, Formula, Relation, Symbol, Term};
use hybrid_core::model::{LocationId, Network};
use hybrid_verify::certificate::{Invariant, Region};
use hybrid_verify::simulator::Event;

use crate::*;

const ROUNDING: f64 = 1e-9;

/// A state, and the values after a jump from it.
struct Point<'a> {
    locations: &'a [LocationId],
    values: &'a [f64],
    next: &'a [f64],
}

impl Point<'_> {
    fn value(&self, term: &Term) -> f64 {
        match term {
            Term::Number(number) => number.to_f64(),
            Term::Symbol(Symbol::Value(variable)) => self.values[variable.index()],
            Term::Symbol(Symbol::Next(variable)) => self.next[variable.index()],
            Term::Negation(inner) => -self.value(inner),
            Term::Sum(terms) => terms.iter().map(|term| self.value(term)).sum(),
            Term::Product(pair) => self.value(&pair[0]) * self.value(&pair[1]),
            Term::Quotient(pair) => self.value(&pair[0]) / self.value(&pair[1]),
            _ => panic!("{term:?} is not linear in values"),
        }
    }

    /// Certificates have whole coefficients, which may be huge, so a difference is measured against them.
    fn relative_difference(&self, comparison: &Comparison) -> f64 {
        let difference = comparison.left.clone() - comparison.right.clone();
        self.value(&difference) / largest_number(&difference)
    }

    /// Whether the formula holds with each bound moved outward by `slack`.
    fn holds(&self, formula: &Formula, slack: f64) -> bool {
        match formula {
            Formula::Constant(value) => *value,
            Formula::At(component, location) => self.locations[component.index()] == *location,
            Formula::Not(inner) => !self.holds(inner, -slack),
            Formula::All(parts) => parts.iter().all(|part| self.holds(part, slack)),
            Formula::Any(parts) => parts.iter().any(|part| self.holds(part, slack)),
            Formula::Compare(it) => match (it.relation, self.relative_difference(it)) {
                (Relation::Less | Relation::AtMost, difference) => difference <= slack,
                (Relation::Greater | Relation::AtLeast, difference) => -difference <= slack,
                (Relation::Equal, difference) => difference.abs() <= slack,
            },
        }
    }
}

fn largest_number(term: &Term) -> f64 {
    match term {
        Term::Number(number) => number.to_f64().abs().max(1.0),
        Term::Negation(inner) => largest_number(inner),
        Term::Sum(terms) => terms.iter().map(largest_number).fold(1.0, f64::max),
        Term::Product(pair) => largest_number(&pair[0]) * largest_number(&pair[1]),
        _ => 1.0,
    }
}

fn formula_of(invariant: &Invariant) -> Formula {
    let is = |variable, value: &Rational| Term::value(variable).equals(value.clone().into());
    let region = |region: &Region| {
        let locations = region.locations.iter().map(|&(component, location)| Formula::At(component, location));
        let values = region.values.iter().map(|(variable, value)| is(*variable, value));
        Formula::all(locations.chain(values).chain(region.constraints.iter().map(Constraint::to_formula)))
    };
    let domains = invariant.domains.iter().map(|(id, values)| Formula::any(values.iter().map(|value| is(*id, value))));
    let within = invariant.within.iter().map(|regions| Formula::any(regions.iter().map(region)));
    let outside = invariant.outside.iter().map(|it| !region(it));
    Formula::all(domains.chain(invariant.facts.iter().map(Constraint::to_formula)).chain(within).chain(outside))
}

#[derive(Debug, Default)]
struct Tally {
    models: usize,
    states: usize,
    jumps: usize,
    /// The states that the invariant rejects once their values are moved, which shows that it can reject.
    moved_out: usize,
}

impl Tally {
    /// Checks each state against both invariants, and each jump against its edges.
    fn follow(&mut self, name: &str, network: &Network, invariant: &Formula, run: &Run) {
        let mut before = Vec::new();
        let checked = run.sample(Some(0.5), &mut |sample| {
            let locations = sample.locations;
            let values = sample.values;
            let state = Point { locations, values, next: &[] };
            let mut own = network.components.iter().zip(locations).map(|(component, &at)| &component[at].invariant);
            assert!(own.all(|it| state.holds(it, ROUNDING)), "{name} leaves a location at {values:?}");
            assert!(state.holds(invariant, ROUNDING), "{name} leaves the checker's invariant at {values:?}");
            if let Event::AfterJump(edges) = sample.event {
                let jump = Point { locations, values: &before, next: values };
                let mut parts =
                    edges.iter().flat_map(|&id| [network[id].guard.clone(), network[id].update.to_formula()]);
                assert!(parts.all(|it| jump.holds(&it, ROUNDING)), "{name} has no jump {before:?} to {values:?}");
                self.jumps += 1;
            }
            let moved: Vec<_> = values.iter().map(|value| value + 0.1).collect();
            self.moved_out += usize::from(!Point { values: &moved, ..state }.holds(invariant, ROUNDING));
            self.states += 1;
            before = values.to_vec();
            ControlFlow::Continue(())
        });
        assert_eq!(checked.as_ref(), Ok(run.ending()));
        assert!(!matches!(run.ending(), Ending::Failure { .. }), "{name}: {run}");
    }
}

const BOUNDARY_MODELS: &str = "tests/models/boundary";

/// Simulates each model among the files whose `-pass.cfg` the checker proves by a forward search, since that gives
/// the tightest invariant.
fn follow_all(files: impl Iterator<Item = PathBuf>, seeds: u64) -> Tally {
    let mut tally = Tally::default();
    for path in files.filter(|path| path.extension().is_some_and(|extension| extension == "pha")) {
        let config = PathBuf::from(path.to_str().unwrap().replace(".pha", "-pass.cfg"));
        let problem = Problem::open_with_config(&path, config).unwrap();
        let good = !problem.forbidden().unwrap();
        let mut verdicts = [Method::Forward, Method::Auto].into_iter().map(|method| {
            let checker = Checker::new(&problem).method(method);
            if method == Method::Forward { checker.step_limit(500) } else { checker }.check_safe(&good).unwrap()
        });
        let Some(Verdict::Safe(proof)) = verdicts.find(Verdict::is_safe) else { continue };
        let invariant = formula_of(proof.certificate().unwrap().invariant());
        let model = problem.model().unwrap();
        let simulation = simulate(&model).until(20.0).step_limit(60);
        let plain = [Policy::Earliest, Policy::Latest].map(|policy| simulation.clone().policy(policy).run().unwrap());
        for (index, run) in simulation.batch(0..seeds).unwrap().iter().chain(&plain).enumerate() {
            tally.follow(&format!("run {index} of {}", path.display()), model.network(), &invariant, run);
        }
        let search = simulation.falsify(&good, seeds as usize).unwrap();
        assert!(search.violation().is_none(), "{} is safe, but {search}", path.display());
        tally.models += 1;
    }
    println!("{tally:?}");
    tally
}

#[test]
fn no_run_leaves_the_invariant_of_a_few_boundary_models() {
    let files = [3, 10, 50, 62, 102, 106, 124].map(|number| format!("{BOUNDARY_MODELS}/m{number}.pha"));
    let tally = follow_all(files.into_iter().map(PathBuf::from), 10);
    assert!(tally.models == 7 && tally.jumps > 100 && tally.moved_out > tally.states / 10, "{tally:?}");
}

#[test]
#[ignore = "slow"]
fn no_run_leaves_the_invariant_of_any_boundary_model() {
    let files = Path::new(BOUNDARY_MODELS).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let tally = follow_all(files, 10);
    assert!(tally.models > 100 && tally.moved_out > tally.states / 10, "{tally:?}");
}

automaton! {
    automaton Tank(rate: real = 3) {
        cont level = 0;
        initial loc filling {
            flow 1 <= der(level) <= rate;
            inv time <= 2;
            edge when time == 2 do level := level + 1 goto full;
        }
        loc full { flow der(level) == 0; }
    }
}

#[test]
fn a_counterexample_is_replayed_and_plotted_as_a_run() {
    let verdict = Checker::new(&Tank::default()).check_safe(&predicate!(level < 7)).unwrap();
    let counterexample = verdict.counterexample().unwrap();
    // Only the highest rate gets there.
    let run = replay(&Tank::default(), counterexample).unwrap();
    assert_eq!((run.at(0.5).level, run.end().level, run.end().location()), (1.5, 7.0, "full"));
    assert_eq!(run.jumps().map(|jump| (jump.time(), jump.before().level)).collect::<Vec<_>>(), [(2.0, 6.0)]);
    assert!(TimePlot::of(&run).to_svg().unwrap().contains("(violation)"));
    assert!(replay(&Tank::default().rate(4), counterexample).is_err());
}
