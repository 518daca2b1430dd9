//! The first steps, which the machines take one after another in any order.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::path_state::{decided, folded};
use super::{Flat, Machine, Step};
use crate::lower::as_number;
use hybrid_core::ModelError;
use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::VarId;

/// One way in which some machines can take their first steps.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Scenario {
    /// Over the values before the steps. An algebraic variable stands for its value after them.
    pub conditions: Vec<Formula>,
    /// The new values, over the same.
    pub values: BTreeMap<VarId, Term>,
    /// The state in which each machine starts.
    pub targets: BTreeMap<usize, usize>,
}

impl Machine {
    /// The variables that its first steps assign, and all that they mention.
    pub fn first_footprint(&self) -> (BTreeSet<VarId>, BTreeSet<VarId>) {
        let written = self.first_steps.iter().flat_map(|step| step.update.changed()).collect();
        let formulas = self.first_steps.iter().flat_map(|step| [step.guard.clone(), step.update.to_formula()]);
        (written, formulas.flat_map(|formula| formula.symbols()).map(Symbol::variable).collect())
    }
}

/// The variable and the number of a start condition `x == 1`.
pub fn fixed_value(condition: &Formula) -> Option<(VarId, Term)> {
    let Formula::Compare(it) = condition else { return None };
    let Term::Symbol(Symbol::Value(variable)) = it.left else { return None };
    (it.relation == Relation::Equal && as_number(&it.right).is_some()).then(|| (variable, it.right.clone()))
}

/// Groups the machines so that the order of their first steps matters only within a group.
pub fn independent_groups(machines: &[Machine]) -> Vec<Vec<usize>> {
    // A group goes by its last machine, and `leaders` has that for each machine.
    let mut groups = BTreeMap::<usize, Vec<usize>>::new();
    let mut leaders = Vec::new();
    let mut writers = HashMap::<VarId, Vec<usize>>::new();
    let mut readers = HashMap::<VarId, Vec<usize>>::new();
    for (machine, (written, mentioned)) in machines.iter().map(Machine::first_footprint).enumerate() {
        let earlier = mentioned.iter().filter_map(|id| writers.get(id));
        let earlier = earlier.chain(written.iter().filter_map(|id| readers.get(id)));
        let related: BTreeSet<usize> = earlier.flatten().map(|other| leaders[*other]).collect();
        let merged: Vec<_> =
            related.iter().filter_map(|other| groups.remove(other)).flatten().chain([machine]).collect();
        leaders.push(machine);
        merged.iter().for_each(|member| leaders[*member] = machine);
        groups.insert(machine, merged);
        written.into_iter().for_each(|id| writers.entry(id).or_default().push(machine));
        mentioned.into_iter().for_each(|id| readers.entry(id).or_default().push(machine));
    }
    groups.into_values().collect()
}

/// Every way in which the machines of a group can take their first steps, given some of the values before them.
pub fn scenarios(flat: &mut Flat, group: &[usize], known: &BTreeMap<VarId, Term>) -> Result<Vec<Scenario>, ModelError> {
    let mut scenarios = vec![Scenario::default()];
    for _ in group {
        let mut longer = Vec::new();
        let mut seen = HashSet::new();
        for scenario in &scenarios {
            for &machine in group.iter().filter(|machine| !scenario.targets.contains_key(machine)) {
                let Machine { first_steps, origin, .. } = &flat.machines[machine];
                let followed = first_steps.iter().filter_map(|step| scenario.followed_by(machine, step, known));
                longer.extend(followed.filter(|scenario| seen.insert(scenario.clone())));
                flat.spend(first_steps.len() * (1 + scenario.values.len()), &origin.clone())?;
            }
        }
        scenarios = longer;
    }
    Ok(scenarios)
}

impl Scenario {
    fn followed_by(&self, machine: usize, step: &Step, known: &BTreeMap<VarId, Term>) -> Option<Self> {
        let read = |symbol: Symbol| {
            self.values
                .get(&symbol.variable())
                .or(known.get(&symbol.variable()))
                .cloned()
                .unwrap_or(Term::Symbol(symbol))
        };
        let guard = Some(decided(&step.guard.substitute(&read))).filter(|guard| *guard != Formula::FALSE)?;
        let mut next = self.clone();
        next.conditions.extend(guard.conjuncts().iter().filter(|it| !self.conditions.contains(it)).cloned());
        next.values.extend(
            step.update
                .assignments
                .iter()
                .map(|assignment| (assignment.variable, folded(assignment.value.substitute(&read)))),
        );
        next.targets.insert(machine, step.target);
        Some(next)
    }
}
