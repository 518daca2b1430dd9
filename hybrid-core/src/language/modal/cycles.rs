//! Refuses what could go round without time passing. It would stop time, and so hide all that comes after.

use std::collections::{BTreeSet, HashMap};

use super::machine::{Machine, Transition};
use super::wiring::Wiring;
use crate::expr::Formula;
use crate::language::check::Diagnostic;
use crate::language::lower::{Lowered, is_impossible, mentions};
use crate::model::{Assignment, Kind, Network, Sort, VarId};

/// How many paths the search for a cycle may extend in one machine.
const MAX_PATHS: usize = 100_000;
/// How long one may be. Each of its guards is compared with all the others.
const MAX_LENGTH: usize = 1_000;

/// Definition 4: each cycle of transitions without delay has two guards that exclude each other.
pub fn check_admissible(machine: &Machine, network: &Network) -> Lowered<()> {
    let sorts = network.variables.iter().map(|variable| variable.sort.clone()).collect();
    let mut search = CycleSearch { machine, network, sorts, path: Vec::new(), paths: 0, exclusions: HashMap::new() };
    (0..machine.modes.len()).try_for_each(|first| search.extend(first, first))
}

struct CycleSearch<'a> {
    machine: &'a Machine,
    network: &'a Network,
    sorts: Vec<Sort>,
    path: Vec<&'a Transition>,
    paths: usize,
    /// By the addresses of two transitions, which many paths share.
    exclusions: HashMap<[*const Transition; 2], bool>,
}

impl CycleSearch<'_> {
    /// Finds the cycles whose earliest mode is `first`.
    fn extend(&mut self, first: usize, mode: usize) -> Lowered<()> {
        for next in self.machine.modes[mode].transitions.iter().filter(|it| it.delay.is_none() && it.target >= first) {
            if self.path.iter().any(|other| other.target == next.target) || self.is_excluded(next) {
                continue;
            }
            self.paths += 1;
            if self.paths > MAX_PATHS || self.path.len() == MAX_LENGTH {
                let message = "too many transitions without delay follow each other to show that they form no cycle";
                return Err(Diagnostic::new(next.place, message));
            }
            self.path.push(next);
            if next.target == first {
                return Err(Diagnostic::new(self.path[0].place, self.describe(first)));
            }
            self.extend(first, next.target)?;
            self.path.pop();
        }
        Ok(())
    }

    /// Whether its guard excludes itself or one on the path. One with a free parameter gets the benefit of the doubt.
    fn is_excluded(&mut self, next: &Transition) -> bool {
        self.path.iter().copied().chain([next]).any(|other| {
            *self.exclusions.entry([next, other]).or_insert_with(|| {
                let both = Formula::all([next.guard.clone(), other.guard.clone()]);
                mentions(&both, |id| self.network[id].kind == Kind::Parameter) || is_impossible(&both, &self.sorts)
            })
        })
    }

    fn describe(&self, first: usize) -> String {
        let modes = [first].into_iter().chain(self.path.iter().map(|transition| transition.target));
        let cycle = modes.map(|mode| self.machine.modes[mode].name.as_str()).collect::<Vec<_>>().join(" -> ");
        let (name, advice) = (&self.machine.name, "give it a delay, or two guards that exclude each other");
        format!("`{name}` is not admissible: the cycle `{cycle}` can repeat in no time; {advice}")
    }
}

/// Whether `next` leads from one of the starts to the goal.
fn reaches(mut pending: Vec<VarId>, goal: VarId, next: &dyn Fn(VarId) -> Vec<VarId>) -> bool {
    let mut seen = BTreeSet::new();
    while let Some(variable) = pending.pop() {
        if seen.insert(variable) {
            pending.extend(next(variable));
        }
    }
    seen.contains(&goal)
}

/// The variable of an algebraic equation of this machine that depends on itself. Such equations may have no solution.
pub fn algebraic_loop(machine: &Machine, all: &[Machine]) -> Option<VarId> {
    let others = all.iter().filter(|other| other.name != machine.name).flat_map(|other| &other.modes);
    machine.modes.iter().find_map(|mode| {
        let reads = |variable: VarId| {
            let mut read = Vec::new();
            let definitions = others.clone().chain([mode]).flat_map(|mode| &mode.definitions);
            for Assignment { value, .. } in definitions.filter(|it| it.variable == variable) {
                value.for_each_symbol(&mut |symbol| read.push(symbol.variable()));
            }
            read
        };
        mode.definitions.iter().map(|it| it.variable).find(|&variable| reaches(reads(variable), variable, &reads))
    })
}

/// An event that external transitions pass on must not come back to its own mailbox, nor reach one twice at once.
pub fn check_events(machines: &[Machine], wiring: &Wiring) -> Lowered<()> {
    let filled = |transition: &Transition| {
        let mailboxes = transition.emissions.iter().filter_map(|(port, _)| wiring.listeners.get(port)).flatten();
        mailboxes.map(|mailbox| mailbox.is_full).collect::<Vec<_>>()
    };
    let transitions = || machines.iter().flat_map(Machine::transitions);
    let next = |flag: VarId| transitions().filter(|it| it.trigger == Some(flag)).flat_map(filled).collect();
    for transition in transitions() {
        let mailboxes = filled(transition);
        let message = if mailboxes.iter().collect::<BTreeSet<_>>().len() < mailboxes.len() {
            "two events of this transition reach the same input at once"
        } else if transition.trigger.is_some_and(|flag| reaches(mailboxes, flag, &next)) {
            "this event comes back to trigger the transition in no time; emit it from an internal transition"
        } else {
            continue;
        };
        return Err(Diagnostic::new(transition.place, message));
    }
    Ok(())
}
