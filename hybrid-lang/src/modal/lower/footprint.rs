//! Which machine changes each variable and what reads it, so that no transition has to search all the others.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::equations::Equations;
use super::memory::Memory;
use crate::modal::machine::{Machine, Mode};
use hybrid_core::expr::Formula;
use hybrid_core::model::VarId;

#[derive(Default)]
pub struct Footprints {
    /// The machine whose transitions assign to the variable.
    assigners: HashMap<VarId, usize>,
    /// The machine whose mode the variable holds.
    modes: HashMap<VarId, usize>,
    /// By variable and machine, the timer and the mode of each guard with a delay that reads it.
    timed_readers: HashMap<VarId, BTreeMap<usize, BTreeSet<(usize, usize)>>>,
    /// By continuous variable, what its rate reads. Only strict guards need this and the next.
    rate_reads: HashMap<VarId, OnceCell<BTreeSet<VarId>>>,
    /// By machine, what its guards read.
    guard_reads: Vec<OnceCell<BTreeSet<VarId>>>,
}

impl Footprints {
    pub fn of(machines: &[Machine], memories: &[Memory], equations: &Equations) -> Self {
        let rate_reads = equations.rates.keys().map(|variable| (*variable, OnceCell::new())).collect();
        let mut footprints = Self { rate_reads, guard_reads: vec![OnceCell::new(); machines.len()], ..Self::default() };
        for (position, (machine, memory)) in machines.iter().zip(memories).enumerate() {
            footprints.modes.extend(memory.mode.zip(Some(position)));
            let assignments = machine.transitions().flat_map(|transition| &transition.assignments);
            footprints.assigners.extend(assignments.map(|it| (it.variable, position)));
            for (mode, Mode { transitions, timed, .. }) in machine.modes.iter().enumerate() {
                for (timer, transition) in timed.iter().map(|position| &transitions[*position]).enumerate() {
                    for variable in equations.in_mode(memory.mode, mode).expand(&transition.guard).variables() {
                        let readers = footprints.timed_readers.entry(variable).or_default();
                        readers.entry(position).or_default().insert((timer, mode));
                    }
                }
            }
        }
        footprints
    }

    /// The machine whose transitions assign to the variable.
    pub fn assigner(&self, variable: VarId) -> Option<usize> {
        self.assigners.get(&variable).copied()
    }

    /// The machine, timer and mode of each guard with a delay that reads the variable, outside the given machine.
    pub fn timed_readers(&self, variable: VarId, own: usize) -> impl Iterator<Item = (usize, usize, usize)> {
        let others =
            self.timed_readers.get(&variable).into_iter().flatten().filter(move |(machine, _)| **machine != own);
        others.flat_map(|(&machine, guards)| guards.iter().map(move |&(timer, mode)| (machine, timer, mode)))
    }

    /// The variables on which the rates of those in the formula depend, directly or through others.
    pub fn drivers(&self, formula: &Formula, equations: &Equations) -> BTreeSet<VarId> {
        let mut drivers = BTreeSet::new();
        let mut pending = Vec::from_iter(formula.variables());
        while let Some(variable) = pending.pop() {
            let Some(reads) = self.rate_reads.get(&variable) else { continue };
            let reads =
                reads.get_or_init(|| equations.in_any_mode().expand_term(&equations.rates[&variable]).variables());
            pending.extend(reads.iter().filter(|read| drivers.insert(**read)));
        }
        drivers
    }

    /// The machines whose transitions change one of the variables, or can set off one that does.
    pub fn influences(&self, changed: BTreeSet<VarId>, machines: &[Machine], equations: &Equations) -> BTreeSet<usize> {
        let mut found = BTreeSet::new();
        let mut pending = Vec::from_iter(changed);
        while let Some(variable) = pending.pop() {
            let writer = self.assigner(variable).or_else(|| self.modes.get(&variable).copied());
            if let Some(machine) = writer.filter(|machine| found.insert(*machine)) {
                let guards =
                    machines[machine].transitions().map(|transition| equations.in_any_mode().expand(&transition.guard));
                pending
                    .extend(self.guard_reads[machine].get_or_init(|| guards.flat_map(|it| it.variables()).collect()));
            }
        }
        found
    }
}
