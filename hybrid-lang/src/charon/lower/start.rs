//! Folds the first steps into the initial condition, so that no question sees a state before them.

use std::collections::{BTreeMap, BTreeSet};

use crate::charon::flatten::{Flat, Scenario, fixed_value, independent_groups, scenarios};
use crate::lower::compare;
use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{Kind, Sort, VarId, Variable};
use hybrid_core::{ModelError, Rational};

/// The states in which one machine can start, each with its condition.
pub type Starts = Vec<(usize, Formula)>;

/// Completes the network's initial condition, and gives the starts of each machine.
pub fn fold_first_steps(flat: &mut Flat) -> Result<Vec<Starts>, ModelError> {
    let groups = independent_groups(&flat.machines);
    let declared = declared_starts(flat);
    let mut values: BTreeMap<_, _> = declared.iter().filter_map(fixed_value).collect();
    let scenarios: Vec<_> = groups.iter().map(|group| scenarios(flat, group, &values)).collect::<Result<_, _>>()?;
    let written: BTreeSet<_> =
        scenarios.iter().flatten().flat_map(|scenario| scenario.values.keys().copied()).collect();
    values.retain(|variable, _| written.contains(variable));
    let mut earlier = Earlier { written, values };
    let mut initial: Vec<_> = declared.iter().map(|condition| earlier.read(flat, condition)).collect();
    let mut starts = vec![Starts::new(); flat.machines.len()];
    for (group, scenarios) in groups.iter().zip(&scenarios) {
        let written: BTreeSet<_> = scenarios.iter().flat_map(|scenario| scenario.values.keys().copied()).collect();
        let conditions: Vec<_> = scenarios.iter().map(|it| earlier.outcome(flat, it, &written)).collect();
        if let [machine] = group[..] {
            starts[machine] = scenarios.iter().map(|it| it.targets[&machine]).zip(conditions).collect();
        } else {
            initial.push(couple(flat, group, scenarios, conditions, &mut starts));
        }
    }
    flat.network.require_initially(Formula::all(initial));
    Ok(starts)
}

/// An `alge` overrides a start value, so that value goes to the variable's carrier or nowhere.
fn declared_starts(flat: &Flat) -> Vec<Formula> {
    let redirected = flat.starts.iter().filter_map(|(about, condition)| {
        if flat.network[*about].kind != Kind::Algebraic {
            return Some(condition.clone());
        }
        let (_, carrier) = flat.carriers.iter().find(|(variable, _)| variable == about)?;
        Some(condition.substitute(&|symbol| {
            if symbol.variable() == *about { Term::value(*carrier) } else { Term::Symbol(symbol) }
        }))
    });
    redirected.collect()
}

/// The values that the first steps overwrite. One that is needed and is no constant gets a variable of its own.
struct Earlier {
    written: BTreeSet<VarId>,
    values: BTreeMap<VarId, Term>,
}

impl Earlier {
    /// The formula with each value replaced by the one before the first steps, and each next value by the value.
    fn read(&mut self, flat: &mut Flat, formula: &Formula) -> Formula {
        for symbol in formula.symbols() {
            if let Symbol::Value(id) = symbol
                && self.written.contains(&id)
            {
                self.values.entry(id).or_insert_with(|| Term::value(flat.add_helper("start", id, Kind::Discrete)));
            }
        }
        let replaced = formula.substitute(&|symbol| match (symbol, self.values.get(&symbol.variable())) {
            (Symbol::Value(_), Some(value)) => value.clone(),
            _ => Term::value(symbol.variable()),
        });
        Formula::all(replaced.conjuncts().iter().map(|part| match part {
            Formula::Compare(it) => compare(it.left.clone(), it.relation, it.right.clone()),
            _ => part.clone(),
        }))
    }

    fn outcome(&mut self, flat: &mut Flat, scenario: &Scenario, written: &BTreeSet<VarId>) -> Formula {
        let value = |id: VarId| scenario.values.get(&id).cloned().unwrap_or(Term::value(id));
        let values = written.iter().map(|&id| Term::next(id).equals(value(id)));
        self.read(flat, &Formula::all(scenario.conditions.iter().cloned().chain(values)))
    }
}

/// The condition for a group of several machines. If they can start in different states, a variable says in which.
fn couple(
    flat: &mut Flat,
    group: &[usize],
    scenarios: &[Scenario],
    conditions: Vec<Formula>,
    starts: &mut [Starts],
) -> Formula {
    let combinations: Vec<_> = scenarios.iter().map(|it| &it.targets).collect::<BTreeSet<_>>().into_iter().collect();
    let selector = (combinations.len() > 1).then(|| {
        let first = &flat.machines[group[0]];
        let name = format!("{}#first_steps", first.name);
        let origin = first.origin.clone();
        flat.network.add_variable(Variable { name, kind: Kind::Discrete, sort: Sort::Int, origin })
    });
    let is_selected = |targets| match (selector, combinations.binary_search(&targets)) {
        (Some(selector), Ok(position)) => Term::value(selector).equals(Rational::from(position).into()),
        _ => Formula::TRUE,
    };
    for &targets in &combinations {
        targets.iter().for_each(|(&machine, &state)| starts[machine].push((state, is_selected(targets))));
    }
    Formula::any(
        scenarios.iter().zip(conditions).map(|(scenario, holds)| Formula::all([is_selected(&scenario.targets), holds])),
    )
}
