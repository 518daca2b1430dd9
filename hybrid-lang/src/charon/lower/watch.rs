//! Finds the steps that can break or restore the invariant of another machine.
//!
//! Such a step has a label, on which the watching machine moves between the two locations of its state.

use std::collections::{BTreeMap, BTreeSet};

use crate::charon::flatten::{Flat, State, Step};
use hybrid_core::ModelError;
use hybrid_core::expr::Formula;
use hybrid_core::model::{Kind, LabelId, VarId};

/// The steps of one machine that change the same watched variables.
pub struct Disturbance {
    pub variables: BTreeSet<VarId>,
    pub label: LabelId,
}

pub struct Watchers {
    disturbances: Vec<Disturbance>,
    /// For each machine, the label of each set of watched variables that it changes.
    labels: Vec<BTreeMap<BTreeSet<VarId>, LabelId>>,
    /// For each machine, the positions of the disturbances that it watches.
    heard: Vec<BTreeSet<usize>>,
    /// For each variable, the machines that have it in an invariant.
    watching: BTreeMap<VarId, BTreeSet<usize>>,
    /// For each variable, the algebraic variables that it occurs with in a constraint.
    dependants: BTreeMap<VarId, BTreeSet<VarId>>,
}

impl Watchers {
    /// Declares the labels.
    pub fn of(flat: &mut Flat) -> Result<Self, ModelError> {
        let mut dependants: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for state in flat.machines.iter().flat_map(|machine| &machine.states) {
            for together in state.algebraic.conjuncts().iter().map(Formula::variables) {
                let algebraic = together.iter().filter(|&&id| flat.network[id].kind == Kind::Algebraic);
                together.iter().for_each(|&id| dependants.entry(id).or_default().extend(algebraic.clone()));
            }
        }
        let mut watching: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (position, machine) in flat.machines.iter().enumerate() {
            let watched = machine.states.iter().flat_map(|it| it.invariant.variables());
            watched.for_each(|id| _ = watching.entry(id).or_default().insert(position));
        }
        let labels = vec![BTreeMap::new(); flat.machines.len()];
        let heard = vec![BTreeSet::new(); flat.machines.len()];
        let mut watchers = Self { disturbances: Vec::new(), labels, heard, watching, dependants };
        for position in 0..flat.machines.len() {
            let edges = watchers.add_disturbances(position, flat);
            flat.spend(edges, &flat.machines[position].origin.clone())?;
        }
        Ok(watchers)
    }

    /// Gives about how many edges the other machines need in order to watch this one.
    fn add_disturbances(&mut self, position: usize, Flat { machines, network, .. }: &mut Flat) -> usize {
        let machine = &machines[position];
        let mut edges = 0;
        for (source, step) in machine.states.iter().flat_map(|state| state.steps.iter().map(move |step| (state, step)))
        {
            let variables = self.disturbed(position, &self.changed(source, step, &machine.states[step.target]));
            if variables.is_empty() || self.label(position, &variables).is_some() {
                continue;
            }
            for &other in variables.iter().flat_map(|it| &self.watching[it]).filter(|machine| **machine != position) {
                if self.heard[other].insert(self.disturbances.len()) {
                    edges += 2 * machines[other].states.len();
                }
            }
            let names: Vec<_> = variables.iter().map(|&id| network[id].name.as_str()).collect();
            let label = network.add_label(format!("{} changes {}", machine.name, names.join(", ")));
            self.labels[position].insert(variables.clone(), label);
            self.disturbances.push(Disturbance { variables, label });
        }
        edges
    }

    /// The variables that a step changes, itself or through algebraic constraints.
    pub fn changed(&self, source: &State, step: &Step, target: &State) -> BTreeSet<VarId> {
        let mut pending: Vec<_> = step.update.changed().collect();
        pending.extend(target.defined.iter().filter(|_| source.algebraic != target.algebraic));
        self.with_dependants(pending)
    }

    /// The variables, and those that algebraic constraints tie to them.
    pub fn with_dependants(&self, mut pending: Vec<VarId>) -> BTreeSet<VarId> {
        let mut changed = BTreeSet::new();
        while let Some(variable) = pending.pop() {
            if changed.insert(variable) {
                pending.extend(self.dependants.get(&variable).into_iter().flatten());
            }
        }
        changed
    }

    /// The variables among a machine's changes that another machine watches.
    pub fn disturbed(&self, machine: usize, changed: &BTreeSet<VarId>) -> BTreeSet<VarId> {
        let is_watched = |id: &VarId| self.watching.get(id).into_iter().flatten().any(|other| *other != machine);
        changed.iter().copied().filter(is_watched).collect()
    }

    pub fn label(&self, machine: usize, disturbed: &BTreeSet<VarId>) -> Option<LabelId> {
        self.labels[machine].get(disturbed).copied()
    }

    /// The disturbances that the machine's own steps cause.
    pub fn labels_of(&self, machine: usize) -> impl Iterator<Item = LabelId> {
        self.labels[machine].values().copied()
    }

    /// The disturbances that a machine takes part in, as a watcher.
    pub fn watched_by(&self, machine: usize) -> impl Iterator<Item = &Disturbance> {
        self.heard[machine].iter().map(|position| &self.disturbances[*position])
    }
}
