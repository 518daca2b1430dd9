//! Causal conflicts: two transitions are due, and one disables the other.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::budget::Budget;
use crate::lower::{assigned, fold, mentions, truth};
use crate::modal::machine::Transition;
use hybrid_core::expr::Formula;
use hybrid_core::model::{Alias, Assignment, CONFLICT, ComponentId, LocationId, Sort, VarId};

/// A transition, as it competes with the others.
pub struct Rival<'a> {
    pub machine: usize,
    pub mode: usize,
    pub transition: &'a Transition,
    pub description: String,
    pub due: Formula,
    pub stays_enabled: Formula,
    pub effect: Vec<Assignment>,
}

impl Rival<'_> {
    fn is_due(&self) -> Formula {
        Formula::all([Formula::At(ComponentId::new(self.machine), LocationId::new(self.mode)), self.due.clone()])
    }

    fn disables(&self, other: &Self) -> Formula {
        let own = self.transition;
        let theirs = other.transition;
        if self.machine == other.machine {
            let is_alike = (own.target, &own.assignments, &own.emissions)
                == (theirs.target, &theirs.assignments, &theirs.emissions);
            if self.mode != other.mode || is_alike {
                return Formula::FALSE;
            }
            if own.target != self.mode || own.trigger.is_some() && own.trigger == theirs.trigger {
                return Formula::TRUE;
            }
        }
        let after = |variable| assigned(&self.effect, variable);
        if mentions(&other.stays_enabled, |id| after(id).is_some()) {
            !fold(&other.stays_enabled, &after)
        } else {
            Formula::FALSE
        }
    }
}

/// The rivals come in the order of their machines, and then of their modes.
pub fn conflicts(rivals: &[Rival<'_>], budget: &Budget) -> Vec<Alias> {
    let mut readers = HashMap::<VarId, BTreeSet<usize>>::new();
    for (position, rival) in rivals.iter().enumerate() {
        rival.stays_enabled.for_each_symbol(&mut |it| _ = readers.entry(it.variable()).or_default().insert(position));
    }
    // A transition can disable those of its own mode, and those of other machines that read what it changes.
    let exposed = |first: &Rival<'_>| {
        let own = positions(rivals, first, |rival| rival.machine);
        let readers = first.effect.iter().filter_map(|assignment| readers.get(&assignment.variable));
        let foreign = readers.flat_map(|all| all.range(..own.start).chain(all.range(own.end..))).copied();
        BTreeSet::from_iter(foreign.chain(positions(rivals, first, |rival| (rival.machine, rival.mode))))
    };
    let pairs = rivals.iter().flat_map(|first| exposed(first).into_iter().map(move |second| (first, &rivals[second])));
    let each = pairs.take_while(|_| budget.allows(1)).filter_map(|(first, second)| {
        let disables = Some(first.disables(second)).filter(|condition| *condition != Formula::FALSE)?;
        let name = format!("{CONFLICT}{} disables {}", first.description, second.description);
        let value = truth(Formula::all([first.is_due(), second.is_due(), disables]));
        budget.allows(name.len() / 16 + value.size()).then_some(Alias { name, sort: Sort::Bool, value })
    });
    each.collect()
}

/// The positions of the rivals that have the same key as this one.
fn positions<K: Ord>(rivals: &[Rival<'_>], like: &Rival<'_>, key: impl Fn(&Rival<'_>) -> K) -> Range<usize> {
    rivals.partition_point(|it| key(it) < key(like))..rivals.partition_point(|it| key(it) <= key(like))
}
